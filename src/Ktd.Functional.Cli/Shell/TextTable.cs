using Spectre.Console;

namespace Ktd.Functional.Cli;

/// <summary>Aligned plain text for a person to read, the same on a screen and in a file.</summary>
internal static class TextTable
{
    /// <summary>The first <paramref name="labels"/> columns are aligned left, and the rest right.</summary>
    public static void Write(TextWriter output, IEnumerable<IEnumerable<string>> rows, int labels)
    {
        var cells = rows.Select(row => row.Select(SafeText.Line).ToArray()).ToList();
        var widths = Enumerable.Range(0, cells.Max(row => row.Length))
            .Select(column => cells.Max(row => column < row.Length ? row[column].GetCellWidth() : 0))
            .ToArray();
        foreach (var row in cells)
        {
            output.WriteLine(string.Join("  ", row.Select((cell, column) => Pad(cell, widths[column], column < labels))).TrimEnd());
        }
    }

    private static string Pad(string cell, int width, bool left)
    {
        var padding = new string(' ', width - cell.GetCellWidth());
        return left ? cell + padding : padding + cell;
    }
}
