using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Ktd.Functional.Cli;

/// <summary>Numbers as files spell them, whatever the machine's locale.</summary>
internal static partial class Number
{
    /// <summary>Digits with an optional sign, decimal mark and exponent.</summary>
    public static bool TryPlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        return (text is [.., >= '0' and <= '9'] || (text is [.., >= '0' and <= '9', var last] && last == mark))
            && FastDoubleParser.TryParseDouble(text, out var consumed, out value, NumberStyles.Float, mark)
            && consumed == text.Length;
    }

    /// <summary>The value under a decimal mark, allowing a typeset minus and thousands in groups of three.</summary>
    public static double? Under(char mark, ReadOnlySpan<char> text)
    {
        if (TryPlain(text, mark, out var value))
        {
            return value;
        }

        var tidy = text.Length > 400 ? "" : text.ToString().Replace('\u2212', '-');
        if (Grouped().Match(tidy) is { Success: true } match && match.Groups[1].Value[0] != mark)
        {
            tidy = tidy.Remove(match.Length).Replace(match.Groups[1].Value, "", StringComparison.Ordinal) + tidy[match.Length..];
        }

        return TryPlain(tidy, mark, out value) ? value : null;
    }

    public static bool IsNumber(string text) => (Under('.', text) ?? Under(',', text)) is not null;

    /// <summary>Whether a cell was meant as a number, even if it cannot be read as one: $5, 12%, (3), NaN.</summary>
    public static bool IsMeant(string text) => IsNumber(text) || (text.Length < 40 && Disguised().IsMatch(text));

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([.,' \u00A0\u202F\u2019])[0-9]{3}(?:\1[0-9]{3})*(?=$|[.,])")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^[-+(]?\p{Sc}? ?-?\d[\d.,]* ?[\p{Sc}%]?[-)]?$|^[-+]?(nan|inf|infinity)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Disguised();
}
