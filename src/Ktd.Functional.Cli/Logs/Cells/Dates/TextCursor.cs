namespace Ktd.Functional.Cli;

/// <summary>Takes numbers, words and marks from the front of a cell.</summary>
internal ref struct TextCursor(ReadOnlySpan<char> text)
{
    private const int MostDigits = 9;

    public ReadOnlySpan<char> Rest { get; private set; } = text;

    /// <summary>The next character, or zero at the end.</summary>
    public readonly char Next => Rest.IsEmpty ? '\0' : Rest[0];

    public bool Take(char mark)
    {
        var isNext = !Rest.IsEmpty && Rest[0] == mark;
        Rest = isNext ? Rest[1..] : Rest;
        return isNext;
    }

    /// <summary>Takes a word or a phrase in any letter case.</summary>
    public bool Take(string word)
    {
        var isNext = Rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        Rest = isNext ? Rest[word.Length..] : Rest;
        return isNext;
    }

    /// <summary>Takes a run of digits, and returns how many there were.</summary>
    public int TakeDigits(out int value, int most = MostDigits)
    {
        var count = 0;
        for (value = 0; count < most && count < Rest.Length && char.IsAsciiDigit(Rest[count]); count++)
        {
            value = (10 * value) + (Rest[count] - '0');
        }

        Rest = Rest[count..];
        return count;
    }

    public ReadOnlySpan<char> TakeWord()
    {
        var length = 0;
        while (length < Rest.Length && char.IsLetter(Rest[length]))
        {
            length++;
        }

        var word = Rest[..length];
        Rest = Rest[length..];
        return word;
    }

    public void SkipSpaces() => Rest = Rest.TrimStart();
}
