namespace Ktd.Functional.Cli;

/// <summary>Reads one file's numbers. Its decimal mark is the one that its cells prove; a cell that could go either way is refused.</summary>
internal sealed class NumberReader
{
    private const char Unknown = '\0';
    private readonly bool stated;
    private readonly bool semicolons;

    public NumberReader(char? statedMark, bool semicolons, IEnumerable<string> sample)
    {
        (stated, this.semicolons) = (statedMark is not null, semicolons);
        Mark = statedMark
            ?? sample.Select(Proof).Where(mark => mark != Unknown).Take(200).CountBy(mark => mark).DefaultIfEmpty().MaxBy(votes => votes.Value).Key;
    }

    public char Mark { get; private set; }

    /// <summary>Null if the cell is a number, and otherwise what is wrong with it.</summary>
    public string? Read(ReadOnlySpan<char> text, out double value)
    {
        if ((Mark != Unknown || !text.Contains('.')) && Number.TryPlain(text, Mark == ',' ? ',' : '.', out value))
        {
            return null;
        }

        value = 0;
        if (Cell.Truth(text) is { } truth)
        {
            value = truth ? 1 : 0;
            return null;
        }

        var (point, comma) = (Number.Under('.', text), Number.Under(',', text));
        if (point is null && comma is null)
        {
            return text.IsEmpty ? "the cell is empty, but a number is needed." : $"{SafeText.Quote(text)} is not a finite number.";
        }

        if (point is not null && comma is not null && point != comma)
        {
            // As in 1.234. Outside a file with semicolons, a point is a decimal point until some cell shows otherwise.
            var written = text.Contains('.') ? '.' : ',';
            Mark = Mark == Unknown && written == '.' && !semicolons ? '.' : Mark;
            if (!stated && Mark != written)
            {
                return $"{SafeText.Quote(text)} could be {point} or {comma}. Say which with --decimal point or --decimal comma.";
            }
        }
        else if (Mark == Unknown && point != comma)
        {
            Mark = point is null ? ',' : '.';
        }

        if ((Mark == ',' ? comma : point) is not { } read)
        {
            return $"{SafeText.Quote(text)} does not fit the file's decimal {(Mark == ',' ? "comma" : "point")} (--decimal sets it).";
        }

        value = read;
        return null;
    }

    private static char Proof(string text) => text.AsSpan().ContainsAny('.', ',')
        ? (Number.Under('.', text), Number.Under(',', text)) switch { (not null, null) => '.', (null, not null) => ',', _ => Unknown }
        : Unknown;
}
