using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>What programs write as JSON though a strict reader refuses it.</summary>
internal static partial class JsonText
{
    /// <summary>Python writes NaN and Infinity bare. In quotes, they matter only in a column that is used.</summary>
    public static ReadOnlySpan<char> WithQuotedNonFinite(ReadOnlySpan<char> line) =>
        line.Contains("NaN", StringComparison.Ordinal) || line.Contains("Infinity", StringComparison.Ordinal)
            ? StringOrNonFinite().Replace(line.ToString(), token => token.ValueSpan[0] == '"' ? token.Value : $"\"{token.Value}\"")
            : line;

    /// <summary>Copies a key or a string. One with half of a surrogate pair, as a cut emoji leaves, keeps its escapes.</summary>
    public static int CopyString(ref Utf8JsonReader json, Span<char> destination)
    {
        try
        {
            return json.CopyString(destination);
        }
        catch (InvalidOperationException)
        {
            return Encoding.UTF8.GetChars(json.ValueSpan, destination);
        }
    }

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|-?Infinity|NaN
        """)]
    private static partial Regex StringOrNonFinite();
}
