using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Ktd.Functional.Cli;

/// <summary>Reads the sheets of an .xlsx or .xls file. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    /// <summary>The sheet with this name or position; with none, every sheet that is not hidden.</summary>
    public static List<Sheet> Read(LogSource source, string? wanted)
    {
        // The library asks for Windows-1252, whatever the file holds.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var sheets = new List<Sheet>();
        try
        {
            using var raw = source.Read();
            var errors = OpenErrors(source, raw);
            using var content = source.Read();
            using var reader = ExcelReaderFactory.CreateReader(content);
            var chosen = wanted is null ? (int?)null : Find(source.Name, reader, wanted);
            for (var index = 0; index < reader.ResultsCount; index++, reader.NextResult())
            {
                if (chosen is null ? reader.VisibleState is null or "visible" : index == chosen)
                {
                    var merged = Array.FindAll(reader.MergeCells ?? [], range => range.ToRow > range.FromRow);
                    sheets.Add(new Sheet(reader.Name, merged.Length > 0, Rows(reader, merged, errors.In(index, reader.Name))));
                }
            }

            return sheets;
        }
        catch (Exception failure)
        {
            sheets.ForEach(sheet => sheet.Dispose());
            throw Explain(source, failure);
        }
    }

    private static ICellErrors OpenErrors(LogSource source, Stream raw)
    {
        if (source.Head() is not [(byte)'P', (byte)'K', ..])
        {
            return new XlsErrors(raw);
        }

        var errors = new XlsxErrors(new ZipArchive(raw));
        return errors.OtherFormat is { } format ? throw source.Unsupported(format) : errors;
    }

    // The library has no one type for a damaged file.
    private static DataException Explain(LogSource source, Exception failure) => failure switch
    {
        DataException explained => explained,
        ExcelDataReader.Exceptions.InvalidPasswordException => new($"{source.Name} is a workbook with a password. Save it without one."),
        _ => new($"{source.Name} is not a usable Excel workbook: {failure.Message}", failure),
    };

    private static int Find(string file, IExcelDataReader reader, string wanted)
    {
        var names = new List<string>();
        do
        {
            names.Add(reader.Name);
        }
        while (reader.NextResult());
        reader.Reset();

        var index = names.FindIndex(name => Labels.Normalise(name).Equals(Labels.Normalise(wanted), StringComparison.OrdinalIgnoreCase));
        if (index < 0 && int.TryParse(wanted, out var position) && position <= names.Count)
        {
            index = position - 1;
        }

        return index >= 0
            ? index
            : throw new DataException($"{file} has no sheet {SafeText.Quote(wanted)} for --sheet. Its sheets are {SafeText.List(names)}.");
    }

    private static IEnumerable<object?[]> Rows(IExcelDataReader reader, CellRange[] merged, Dictionary<(int, int), string> errors)
    {
        var mergesByFirstRow = merged.ToLookup(range => range.FromRow);
        var carried = new (object? Value, int LastRow)[reader.FieldCount];
        for (var row = 0; reader.Read(); row++)
        {
            var values = new object?[reader.FieldCount];
            for (var column = 0; column < values.Length; column++)
            {
                var fallback = row <= carried[column].LastRow ? carried[column].Value : null;
                values[column] = errors.GetValueOrDefault((row, column)) ?? Value(reader, column) ?? fallback;
            }

            foreach (var range in mergesByFirstRow[row].Where(range => range.FromColumn < values.Length))
            {
                carried[range.FromColumn] = (values[range.FromColumn], range.ToRow);
            }

            yield return values;
        }
    }

    private static object? Value(IExcelDataReader reader, int column) =>
        reader.GetValue(column) is not "" and var value ? value : null;
}
