using System.Buffers;
using System.Text;

namespace Ktd.Functional.Orleans;

/// <summary>A grain's key is its reducer's name, a slash, and the user's key. It is part of the stored format.</summary>
internal static class GrainKey
{
    /// <summary>A name and a key together then fit the 512 characters of Orleans' SQL stores.</summary>
    public const int MaxLength = 256;

    private const int MaxNameLength = 128;
    private const char Separator = '/';

    public static string Of(string name, string key) => IsUsable(key, MaxLength)
        ? name + Separator + key
        : throw new KtdException(ErrorKind.InvalidInput, $"A key must be well-formed text of 1 to {MaxLength} characters.");

    public static string NameIn(string grainKey) => grainKey[..grainKey.IndexOf(Separator, StringComparison.Ordinal)];

    public static void RequireName(string name)
    {
        if (!IsUsable(name, MaxNameLength) || name.Contains(Separator, StringComparison.Ordinal))
        {
            throw new KtdException(ErrorKind.InvalidSetting, $"A reducer's name needs 1 to {MaxNameLength} characters, and no slash.");
        }
    }

    /// <summary>Orleans stores text as UTF-8, in which different lone surrogates would become one key.</summary>
    public static bool IsUsable(ReadOnlySpan<char> text, int maxLength)
    {
        if (text.IsEmpty || text.Length > maxLength)
        {
            return false;
        }

        while (Rune.DecodeFromUtf16(text, out _, out var length) == OperationStatus.Done)
        {
            text = text[length..];
        }

        return text.IsEmpty;
    }
}
