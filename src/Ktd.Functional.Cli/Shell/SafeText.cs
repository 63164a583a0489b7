using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>Keeps text from a user's file as text on a terminal.</summary>
internal static class SafeText
{
    private const int QuoteLength = 60;

    /// <summary>The text on one line, with whatever could move the cursor or reorder letters spelled as an escape.</summary>
    public static string Line(string text) =>
        text.Any(IsUnsafe) ? string.Concat(text.Select(c => IsUnsafe(c) ? Escape(c) : c.ToString())) : text;

    /// <summary>A value as a message cites it: in quotes, and cut if it is long.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{Shorten(text)}'";

    public static string Shorten(ReadOnlySpan<char> text) =>
        text.Length <= QuoteLength ? text.ToString() : $"{text[..QuoteLength]}...";

    /// <summary>Names for a message, with the middle of a long list left out.</summary>
    public static string List(IEnumerable<string> names)
    {
        var all = names.Select(name => Shorten(name)).ToList();
        return all.Count <= 16 ? string.Join(", ", all) : $"{string.Join(", ", all[..12])}, ... {all[^1]} ({all.Count} in all)";
    }

    private static bool IsUnsafe(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Escape(char c) => c switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ => string.Create(CultureInfo.InvariantCulture, $@"\u{(int)c:x4}"),
    };
}
