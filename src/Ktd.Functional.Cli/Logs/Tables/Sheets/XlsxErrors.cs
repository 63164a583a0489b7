using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Ktd.Functional.Cli;

/// <summary>Finds the errors and uncalculated formulas of an .xlsx file.</summary>
internal sealed class XlsxErrors(ZipArchive archive) : ICellErrors
{
    private const string Uncalculated = "#FORMULA WITH NO SAVED VALUE";

    /// <summary>What the archive is, if it is no .xlsx file.</summary>
    public string? OtherFormat
    {
        get
        {
            var isSpreadsheet = (Entry("content.xml") ?? Entry("xl/workbook.bin")) is not null;
            var format = isSpreadsheet ? "an .ods or .xlsb workbook, which can be saved as .xlsx" : "a zip archive";
            return Entry("xl/workbook.xml") is null ? format : null;
        }
    }

    public Dictionary<(int Row, int Column), string> In(int sheet, string name)
    {
        var cells = new Dictionary<(int, int), string>();
        if (SheetEntry(name) is not { } entry)
        {
            return cells;
        }

        using var xml = XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true });
        var (row, column) = (-1, -1);
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                row = int.TryParse(xml.GetAttribute("r"), out var number) ? number - 1 : row + 1;
                column = -1;
            }
            else if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" })
            {
                column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                if (!xml.IsEmptyElement && ReadFault(xml) is { } fault)
                {
                    cells[(row, column)] = fault;
                }
            }
        }

        return cells;
    }

    private static int ColumnOf(string reference) =>
        reference.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (column, letter) => (26 * column) + (letter - 'A' + 1)) - 1;

    private static string? ReadFault(XmlReader cell)
    {
        var type = cell.GetAttribute("t");
        var depth = cell.Depth;
        var (hasFormula, element, value) = (false, "", "");
        while (cell.Read() && cell.Depth > depth)
        {
            element = cell.NodeType == XmlNodeType.Element ? cell.LocalName : element;
            hasFormula |= element == "f";
            value = element == "v" && cell.NodeType == XmlNodeType.Text ? cell.Value : value;
        }

        return type switch
        {
            "e" => value == "" ? "#ERROR" : value,

            // A formula may well give empty text.
            "str" or "inlineStr" => null,
            _ => hasFormula && value == "" ? Uncalculated : null,
        };
    }

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private ZipArchiveEntry? SheetEntry(string name)
    {
        var sheet = Elements("xl/workbook.xml", "sheet").Find(element => Attribute(element, "name") == name);
        var id = sheet is null ? null : Attribute(sheet, "id");
        var link = Elements("xl/_rels/workbook.xml.rels", "Relationship").Find(element => Attribute(element, "Id") == id);
        return (link is null ? null : Attribute(link, "Target")) switch
        {
            null => null,
            ['/', .. var fromRoot] => Entry(fromRoot),
            var relative => Entry($"xl/{relative}"),
        };
    }

    private List<XElement> Elements(string path, string name)
    {
        using var content = Entry(path)?.Open();
        using var xml = content is null ? null : XmlReader.Create(content);
        return xml is null ? [] : [.. XDocument.Load(xml).Descendants().Where(element => element.Name.LocalName == name)];
    }

    private ZipArchiveEntry? Entry(string path) =>
        archive.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase));
}
