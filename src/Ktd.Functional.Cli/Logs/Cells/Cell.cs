namespace Ktd.Functional.Cli;

/// <summary>The ways in which people and programs spell nothing, yes and no.</summary>
internal static class Cell
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Missing = Words("", "NA", "N/A", "null", "None", "<NA>", @"\N");
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Yes = Words("true", "yes", "wahr", "vrai", "verdadero");
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> No = Words("false", "no", "falsch", "faux", "falso");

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

    public static bool? Truth(ReadOnlySpan<char> text) => Yes.Contains(text) ? true : No.Contains(text) ? false : null;

    /// <summary>An end flag, which is unset where the cell is empty.</summary>
    public static bool? Flag(ReadOnlySpan<char> text) => WithoutZeroFraction(text) switch
    {
        "0" or "" or "f" or "F" or "n" or "N" => false,
        "1" or "t" or "T" or "y" or "Y" => true,
        _ when IsMissing(text) => false,
        _ when Number.TryPlain(text, '.', out var value) => value == 0 ? false : value == 1 ? true : null,
        _ => Truth(text),
    };

    /// <summary>12 for 12.0, as pandas writes a column of whole numbers that has a gap.</summary>
    public static ReadOnlySpan<char> WithoutZeroFraction(ReadOnlySpan<char> text) =>
        text is [_, .., '.' or ',', '0'] && text[..^2].TrimStart('-') is { IsEmpty: false } digits && !digits.ContainsAnyExceptInRange('0', '9')
            ? text[..^2]
            : text;

    private static bool IsPadding(char letter) => char.IsWhiteSpace(letter) || letter is '\0' or '\u001A' or '\uFEFF' or '\u200B';

    private static HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Words(params string[] words) =>
        new HashSet<string>(words, StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
