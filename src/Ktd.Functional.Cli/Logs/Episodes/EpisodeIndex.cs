namespace Ktd.Functional.Cli;

/// <summary>The latest episode's name, kept without allocating.</summary>
internal sealed class EpisodeName
{
    private char[] letters = new char[64];
    private int length;

    public ReadOnlySpan<char> Text => letters.AsSpan(0, length);

    /// <summary>The name in the current row; empty if it cannot be told.</summary>
    public static ReadOnlySpan<char> Of(CellReader cells, int column) => cells.Fault is null ? Cell.WithoutZeroFraction(cells[column]) : [];

    /// <summary>Takes the name, and says whether it is another than before.</summary>
    public bool Change(ReadOnlySpan<char> name)
    {
        if (name.SequenceEqual(Text))
        {
            return false;
        }

        letters = name.Length > letters.Length ? new char[2 * name.Length] : letters;
        name.CopyTo(letters);
        length = name.Length;
        return true;
    }
}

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
        if (Ascends(table, column))
        {
            return null;
        }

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

    /// <summary>Names that only ever rise, as text or as whole numbers, cannot come back. That takes no memory to see.</summary>
    private static bool Ascends(Table table, int column)
    {
        var (name, asText, asNumbers) = (new EpisodeName(), true, true);
        using var cells = new CellReader(table, []);
        while ((asText || asNumbers) && cells.Read())
        {
            if (EpisodeName.Of(cells, column) is { IsEmpty: false } id && id.SequenceCompareTo(name.Text) is not 0 and var order)
            {
                asText &= order > 0;
                asNumbers &= id.Length > name.Text.Length || (id.Length == name.Text.Length && order > 0);
                name.Change(id);
            }
        }

        return asText || asNumbers;
    }
}
