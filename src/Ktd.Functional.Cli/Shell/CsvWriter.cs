using System.Buffers;
using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>Writes comma-separated rows. Numbers read back exactly, and text is never run as a spreadsheet's formula.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",\"\r\n");
    private bool inRow;

    public CsvWriter Number(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out var length, provider: CultureInfo.InvariantCulture);
        Separate();
        output.Write(digits[..length]);
        return this;
    }

    public CsvWriter Text(ReadOnlySpan<char> text)
    {
        Separate();
        if (LooksLikeFormula(text))
        {
            text = $"'{text}";
        }

        if (text.ContainsAny(NeedsQuotes))
        {
            text = $"\"{text.ToString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        }

        output.Write(text);
        return this;
    }

    public void EndRow()
    {
        output.Write('\n');
        inRow = false;
    }

    /// <summary>A whole row of text, such as the header.</summary>
    public void Row(params IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            Text(cell);
        }

        EndRow();
    }

    private static bool LooksLikeFormula(ReadOnlySpan<char> text) =>
        text is ['=' or '+' or '-' or '@' or '\t' or '\r', _, ..] && !IsNumber(text);

    private static bool IsNumber(ReadOnlySpan<char> text) => double.TryParse(text, NumberStyles.Any, CultureInfo.InvariantCulture, out _);

    private void Separate()
    {
        if (inRow)
        {
            output.Write(',');
        }

        inRow = true;
    }
}
