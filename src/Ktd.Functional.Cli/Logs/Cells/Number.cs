using System.Globalization;
using System.Text.RegularExpressions;
using csFastFloat;

namespace Ktd.Functional.Cli;

/// <summary>Numbers as files spell them, whatever the machine's locale.</summary>
internal static partial class Number
{
    private const int LongestGrouped = 64;
    private const string GroupSeparators = ".,' \u00A0\u2009\u202F\u2019";

    /// <summary>Digits with an optional sign, decimal mark and exponent.</summary>
    public static bool TryPlain(ReadOnlySpan<char> text, char mark, out double value)
    {
        value = 0;
        return (text is [.., >= '0' and <= '9'] || (text is [.., >= '0' and <= '9', var last] && last == mark))
            && FastDoubleParser.TryParseDouble(text, out var consumed, out value, NumberStyles.Float, mark)
            && consumed == text.Length;
    }

    /// <summary>The value under a decimal mark, allowing a typeset minus, full-width digits and grouped thousands.</summary>
    public static double? Under(char mark, ReadOnlySpan<char> text)
    {
        if (TryPlain(text, mark, out var value))
        {
            return value;
        }

        if (text.Length > LongestGrouped)
        {
            return null;
        }

        Span<char> plain = stackalloc char[text.Length];
        for (var at = 0; at < text.Length; at++)
        {
            plain[at] = ToAscii(text[at]);
        }

        var length = 0;
        var groupsEnd = EndOfGroups(plain, mark);
        for (var at = 0; at < plain.Length; at++)
        {
            if (at >= groupsEnd || !GroupSeparators.Contains(plain[at]))
            {
                plain[length++] = plain[at];
            }
        }

        return TryPlain(plain[..length], mark, out value) ? value : null;
    }

    public static bool IsNumber(string text) => (Under('.', text) ?? Under(',', text)) is not null;

    /// <summary>Whether a cell was meant as a number, even if it cannot be read as one: 12%, NaN.</summary>
    public static bool IsMeant(string text) => IsNumber(text) || (text.Length < 40 && (Disguised().IsMatch(text) || Money.IsMoney(text)));

    private static char ToAscii(char letter) => letter switch
    {
        '\u2212' => '-',
        >= '！' and <= '～' => (char)(letter - '！' + '!'),
        _ => letter,
    };

    /// <summary>Where the whole part of 1,234,567.8 or India's 12,34,567.8 ends; 0 if the number is not grouped like that.</summary>
    private static int EndOfGroups(ReadOnlySpan<char> text, char mark)
    {
        var start = text is ['-' or '+', ..] ? 1 : 0;
        var end = text.IndexOf(mark) is >= 0 and var fraction ? fraction : text.Length;
        var whole = text[start..end];
        var firstLength = whole.IndexOfAnyExceptInRange('0', '9');
        if (firstLength is < 1 or > 3 || whole[0] == '0' || !GroupSeparators.Contains(whole[firstLength]))
        {
            return 0;
        }

        var separator = whole[firstLength];
        var groups = whole[firstLength..];
        var isIndian = separator == ',' && firstLength < 3 && groups is [_, _, _, ',', ..];
        while (!groups.IsEmpty)
        {
            var digits = isIndian && groups.Length > 4 ? 2 : 3;
            if (groups.Length <= digits || groups[0] != separator || !Cell.IsDigits(groups.Slice(1, digits)))
            {
                return 0;
            }

            groups = groups[(digits + 1)..];
        }

        return end;
    }

    [GeneratedRegex(@"^[-+(]?\p{Sc}? ?-?\d[\d.,]* ?[\p{Sc}%]?[-)]?$|^[-+]?(?i:nan|inf|infinity)$", RegexOptions.CultureInvariant)]
    private static partial Regex Disguised();
}
