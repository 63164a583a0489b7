namespace Ktd.Functional.Cli;

/// <summary>The latest episode's name, kept without allocating.</summary>
internal sealed class EpisodeName
{
    private char[] letters = new char[64];
    private int length;
    private bool risesAsText = true;
    private bool risesAsNumbers = true;

    /// <summary>Names that only ever rise, as text or as whole numbers, cannot come back. That takes no memory to see.</summary>
    public bool HasOnlyRisen => risesAsText || risesAsNumbers;

    /// <summary>The name in the current row; empty if it cannot be told.</summary>
    public static ReadOnlySpan<char> Of(CellReader cells, int column) => cells.Fault is null ? Cell.WithoutZeroFraction(cells[column]) : [];

    /// <summary>Takes the name, and says whether it is another than before.</summary>
    public bool Change(ReadOnlySpan<char> name)
    {
        var order = name.SequenceCompareTo(letters.AsSpan(0, length));
        if (order == 0)
        {
            return false;
        }

        risesAsText &= order > 0;
        risesAsNumbers &= name.Length > length || (name.Length == length && order > 0);
        letters = name.Length > letters.Length ? new char[2 * name.Length] : letters;
        name.CopyTo(letters);
        length = name.Length;
        return true;
    }
}

/// <summary>A pass found its log to be interleaved after it had begun. The next pass will group the rows.</summary>
internal sealed class InterleavedException : Exception;

/// <summary>The episodes of an interleaved log, numbered as they first appear, and how many rows each has.</summary>
internal sealed class EpisodeIndex
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> numbers =
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly string file;

    private EpisodeIndex(string file) => this.file = file;

    public List<long> Rows { get; } = [];

    /// <summary>Null if each episode's rows are already together.</summary>
    public static EpisodeIndex? IfInterleaved(Table table, int column)
    {
        var index = new EpisodeIndex(table.File);
        var (name, number, isInterleaved) = (new EpisodeName(), 0, false);
        using var cells = new CellReader(table, []);
        while (cells.Read())
        {
            if (EpisodeName.Of(cells, column) is not { IsEmpty: false } id)
            {
                continue;
            }

            if (name.Change(id))
            {
                if (index.numbers.TryGetValue(id, out number))
                {
                    isInterleaved = true;
                }
                else
                {
                    index.numbers[id] = number = index.Rows.Count;
                    index.Rows.Add(0);
                }
            }

            index.Rows[number]++;
        }

        return isInterleaved ? index : null;
    }

    public long NumberOf(ReadOnlySpan<char> name) => numbers.TryGetValue(name, out var number) ? number : throw Changed();

    public DataException Changed() => new($"{file} changed while it was being read.");
}
