using System.Text;

namespace Ktd.Functional.Cli.Tests;

/// <summary>Opens files as tables, before any column has a role.</summary>
internal static class Tables
{
    private static readonly HeaderHints Hints = new([], name => name is "state" or "reward");

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static Table Open(byte[] bytes, LogFormat? format = null) => Table.Open("-", new MemoryStream(bytes), format ?? new(), Hints);

    public static Table Open(string path, LogFormat? format = null) => Table.Open(path, Stream.Null, format ?? new(), Hints);

    /// <summary>A table whose first column, x, holds these cells.</summary>
    public static Table OfColumn(IEnumerable<string> cells, LogFormat? format = null) =>
        Open(Encoding.UTF8.GetBytes($"x\tstate\n{string.Concat(cells.Select(cell => $"{cell}\ta\n"))}"), format);

    /// <summary>The header and then each row, with | between cells.</summary>
    public static List<string> Lines(Table table)
    {
        using var cells = new CellReader(table, []);
        List<string> lines = [string.Join('|', table.Names)];
        while (cells.Read())
        {
            cells.CheckRow();
            lines.Add(string.Join('|', table.Names.Select((_, column) => cells[column].ToString())));
        }

        return lines;
    }

    public static List<T> Read<T>(Table table, Func<CellReader, T> readRow)
    {
        using var cells = new CellReader(table, [0]);
        var values = new List<T>();
        while (cells.Read())
        {
            values.Add(readRow(cells));
        }

        return values;
    }
}
