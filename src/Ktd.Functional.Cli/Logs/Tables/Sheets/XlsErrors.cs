namespace Ktd.Functional.Cli;

/// <summary>Finds the errors of an .xls file. Its content is a run of records, each with a type and a length of two bytes.</summary>
internal sealed class XlsErrors : ICellErrors
{
    private const int Formula = 0x06;
    private const int EndOfPart = 0x0A;
    private const int Encryption = 0x2F;
    private const int SheetPlace = 0x85;
    private const int BooleanOrError = 0x205;
    private readonly byte[] records;
    private readonly List<int> sheetStarts;

    public XlsErrors(Stream content)
    {
        var file = new byte[content.Length];
        content.ReadExactly(file);
        records = new CompoundDocument(file).Read("Workbook", "Book");
        sheetStarts = [.. Records(0)
            .TakeWhile(record => record.Type != Encryption)
            .Where(record => record is { Type: SheetPlace, Body: [_, _, _, _, _, 0, ..] })
            .Select(worksheet => BitConverter.ToInt32(worksheet.Body))];
    }

    public Dictionary<(int Row, int Column), string> In(int sheet, string name)
    {
        var cells = new Dictionary<(int, int), string>();
        foreach (var (type, body) in sheet < sheetStarts.Count ? Records(sheetStarts[sheet]) : [])
        {
            // A cell's record starts with its row, its column and its format.
            byte? code = (type, body.AsSpan(Math.Min(6, body.Count)).ToArray()) switch
            {
                (BooleanOrError, [var error, 1, ..]) => error,
                (Formula, [2, _, var error, _, _, _, 0xFF, 0xFF, ..]) => error,
                _ => null,
            };
            if (code is not null)
            {
                cells[(BitConverter.ToUInt16(body), BitConverter.ToUInt16(body[2..]))] = Spell(code.Value);
            }
        }

        return cells;
    }

    private static string Spell(byte code) => code switch
    {
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        0x2A => "#N/A",
        _ => "#ERROR",
    };

    private IEnumerable<(int Type, ArraySegment<byte> Body)> Records(int at)
    {
        while (at + 4 <= records.Length && BitConverter.ToUInt16(records, at) is not EndOfPart and var type)
        {
            var body = new ArraySegment<byte>(records, at + 4, BitConverter.ToUInt16(records, at + 2));
            yield return (type, body);
            at += 4 + body.Count;
        }
    }
}
