using Words = System.Collections.Generic.HashSet<string>.AlternateLookup<System.ReadOnlySpan<char>>;

namespace Ktd.Functional.Cli;

/// <summary>The ways in which people and programs spell nothing, yes and no.</summary>
internal static class Cell
{
    /// <summary>The line that ends a table which was copied from a chat or a README.</summary>
    public const string CodeFence = "```";

    private static readonly Words Missing = SetOf("", "NA", "N/A", "null", "None", "<NA>", @"\N");
    private static readonly Words NoNumber = SetOf("NaN", "-NaN", "NaT", "#N/A", "(null)", "?", "-", ".");
    private static readonly Words Yes = SetOf("true", "yes", "wahr", "vrai", "verdadero");
    private static readonly Words No = SetOf("false", "no", "falsch", "faux", "falso");

    /// <summary>Without white space, nor the marks that fixed-width exports and joined files leave.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        var (start, end) = (0, text.Length);
        while (start < end && IsPadding(text[start]))
        {
            start++;
        }

        while (start < end && IsPadding(text[end - 1]))
        {
            end--;
        }

        return text[start..end];
    }

    public static bool IsMissing(ReadOnlySpan<char> text) => text is not [>= '0' and <= '9' or '-', ..] && Missing.Contains(text);

    /// <summary>Missing, or a stand-in for an unknown measurement such as NaN or #N/A. A reward may not be one of those.</summary>
    public static bool IsUnknown(ReadOnlySpan<char> text) =>
        text is not [.., >= '0' and <= '9'] && (Missing.Contains(text) || NoNumber.Contains(text));

    public static bool? Truth(ReadOnlySpan<char> text)
    {
        if (Yes.Contains(text))
        {
            return true;
        }

        return No.Contains(text) ? false : null;
    }

    /// <summary>An end flag, which is unset where the cell is empty.</summary>
    public static bool? Flag(ReadOnlySpan<char> text) => WithoutZeroFraction(text) switch
    {
        "0" or "" or "f" or "F" or "n" or "N" => false,
        "1" or "t" or "T" or "y" or "Y" => true,
        _ when IsMissing(text) => false,
        _ when Number.TryPlain(text, '.', out var value) => value switch { 0 => false, 1 => true, _ => null },
        _ => Truth(text),
    };

    /// <summary>12 for 12.0, as pandas writes a column of whole numbers that has a gap.</summary>
    public static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> text) =>
        text is [.. var whole, '.' or ',', '0'] && IsDigits(whole.TrimStart('-')) ? whole : text;

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    private static bool IsPadding(char letter) => char.IsWhiteSpace(letter) || letter is '\0' or '\u001A' or '\uFEFF' or '\u200B';

    private static Words SetOf(params string[] words) =>
        new HashSet<string>(words, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
