using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>Text states and actions. Each is made once, so that a long log allocates no strings.</summary>
internal sealed class Labels
{
    private const int MostKept = 100_000;
    private readonly Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> known =
        new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>One spelling for an accented letter, whether the file stores it whole or in parts.</summary>
    public static string Normalise(string text)
    {
        try
        {
            return Ascii.IsValid(text) ? text : text.Normalize();
        }
        catch (ArgumentException)
        {
            return text;
        }
    }

    /// <summary>Western words seldom have three accented letters in a row, but any other script read as Windows-1252 does.</summary>
    public static bool LooksMisread(ReadOnlySpan<char> text)
    {
        var run = 0;
        foreach (var letter in text)
        {
            run = char.IsAscii(letter) ? 0 : run + 1;
            if (run == 3)
            {
                return true;
            }
        }

        return false;
    }

    public string Of(ReadOnlySpan<char> text)
    {
        // Among more labels than can be kept, looking one up costs more than making it.
        var keeps = known.Dictionary.Count < MostKept;
        if (!keeps || !known.TryGetValue(text, out var label))
        {
            label = Normalise(Cell.WithoutZeroFraction(text).ToString());
            if (keeps)
            {
                known[text] = label;
            }
        }

        return label;
    }
}
