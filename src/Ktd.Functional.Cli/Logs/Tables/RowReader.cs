namespace Ktd.Functional.Cli;

/// <summary>One pass over a file's rows, as trimmed text cells. Each format is one of these.</summary>
internal abstract class RowReader : IDisposable
{
    /// <summary>Where the row starts, from 1.</summary>
    public long Line { get; protected set; }

    public int Width { get; protected set; }

    /// <summary>Why this row's cells cannot be read. The next row still can.</summary>
    public string? Fault { get; protected set; }

    public virtual bool SplitsAtSpaces => false;

    public virtual bool IsBlank
    {
        get
        {
            for (var column = 0; column < Width; column++)
            {
                if (this[column] is not ("" or Cell.CodeFence))
                {
                    return false;
                }
            }

            return Fault is null;
        }
    }

    /// <summary>A cell, which lasts until the next row.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public abstract bool Read();

    /// <summary>The cell's value, in a format that stores numbers as such.</summary>
    public virtual bool TryNumber(int column, out double value)
    {
        value = 0;
        return false;
    }

    /// <summary>Why the row does not fit a table with these columns, or null. Empty cells beyond the last column are harmless.</summary>
    public string? Misfit(string[] names)
    {
        if (Width < names.Length)
        {
            return $"the row stops before column {Width + 1} ({SafeText.Shorten(names[Width])}); the table has {names.Length} columns.";
        }

        for (var column = names.Length; column < Width; column++)
        {
            if (!this[column].IsEmpty)
            {
                return $"the row has {Width} cells, but the table has {names.Length} columns. " +
                    "A cell that holds the delimiter needs quotes.";
            }
        }

        return null;
    }

    /// <summary>The next rows that are not blank, but no more of them than fit in a few megabytes.</summary>
    public IEnumerable<(long Line, string[] Cells)> Sample(int rows)
    {
        for (var size = 0L; rows > 0 && size < 2 * Limits.LineLength && Read();)
        {
            if (Fault is null && !IsBlank)
            {
                var cells = new string[Math.Min(Width, Limits.Columns + 1)];
                for (var column = 0; column < cells.Length; column++)
                {
                    cells[column] = this[column].ToString();
                    size += cells[column].Length + 8;
                }

                rows--;
                yield return (Line, cells);
            }
        }
    }

    public abstract void Dispose();
}
