namespace Ktd.Functional.Cli;

/// <summary>A pass found its log to be interleaved after it had begun. The next pass will group the rows.</summary>
internal sealed class InterleavedException : Exception;

/// <summary>Reads the name of each row's episode from its columns, and makes a string only where the name changes.</summary>
internal sealed class EpisodeNames(int[] columns)
{
    /// <summary>Parts the cells in a name of several columns.</summary>
    public const char Separator = '\u001F';

    private readonly string[] parts = [.. columns.Select(_ => "")];
    private bool risesAsText = true;
    private bool risesAsNumbers = true;

    public string Current { get; private set; } = "";

    /// <summary>Names that only ever rise, as text or as whole numbers, cannot come back. That takes no memory to see.</summary>
    public bool HaveOnlyRisen => risesAsText || risesAsNumbers;

    /// <summary>Takes a pass of its own to see whether any episode comes back after another.</summary>
    public static bool AreInterleaved(Table table, int[] columns)
    {
        var names = new EpisodeNames(columns);
        var seen = new HashSet<long>();
        using var cells = new CellReader(table, []);
        while (cells.Read())
        {
            if (cells.Fault is null && names.EmptyColumn(cells) is null && names.Read(cells) && !seen.Add(StableHash.Of(names.Current)))
            {
                return true;
            }
        }

        return false;
    }

    public int? EmptyColumn(CellReader cells)
    {
        foreach (var column in columns)
        {
            if (cells[column].IsEmpty)
            {
                return column;
            }
        }

        return null;
    }

    /// <summary>Reads the row's name, and says whether it is another than before.</summary>
    public bool Read(CellReader cells)
    {
        var isChanged = false;
        for (var i = 0; i < columns.Length; i++)
        {
            var part = Cell.WithoutZeroFraction(cells[columns[i]]);
            var order = part.SequenceCompareTo(parts[i]);
            if (order == 0)
            {
                continue;
            }

            if (!isChanged)
            {
                risesAsText &= order > 0;
                risesAsNumbers &= part.Length > parts[i].Length || (part.Length == parts[i].Length && order > 0);
            }

            parts[i] = part.ToString();
            isChanged = true;
        }

        Current = isChanged ? string.Join(Separator, parts) : Current;
        return isChanged;
    }
}
