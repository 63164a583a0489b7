namespace Ktd.Functional.Cli;

/// <summary>A row that --skip-bad-rows may skip.</summary>
internal sealed class BadRowException(string message) : DataException($"{message} (--skip-bad-rows skips such rows)")
{
    public string Problem { get; } = message;
}

/// <summary>One pass over a table's rows, as numbers, labels and flags. Each failure names its file, line and column.</summary>
internal sealed class CellReader(Table table, IEnumerable<int> numberColumns) : IDisposable
{
    private readonly RowReader rows = table.Rows();
    private readonly Labels labels = new();
    private readonly int width = table.Names.Length;

    public NumberReader Numbers { get; } = table.Numbers(numberColumns);

    public long Line => rows.Line;

    /// <summary>Why the row as a whole cannot be read, or null.</summary>
    public string? Fault { get; private set; }

    public ReadOnlySpan<char> this[int column] => rows[column];

    /// <summary>Moves to the next row that is not blank.</summary>
    public bool Read()
    {
        while (rows.Read())
        {
            if (!rows.IsBlank)
            {
                Fault = rows.Fault ?? (rows.Width == width || HasOnlyEmptyExtras() ? null : Ragged());
                return true;
            }
        }

        return false;
    }

    public void CheckRow()
    {
        if (Fault is not null)
        {
            throw Bad(Fault);
        }
    }

    public bool IsMissing(int column) => !rows.TryNumber(column, out _) && Cell.IsMissing(rows[column]);

    /// <param name="advice">Added to the message if the cell holds a word.</param>
    public double Number(int column, string advice = "")
    {
        if (!rows.TryNumber(column, out var value) && Numbers.Read(rows[column], out value) is { } problem)
        {
            // A lone number in brackets, as NumPy writes a reward of shape (1,).
            if (rows[column] is not ['[', ..] || ArrayCell.Read(rows[column], new Span<double>(ref value), out var count) is not null || count != 1)
            {
                var isWord = !Cell.IsMissing(rows[column]) && !Cli.Number.IsMeant(rows[column].ToString());
                throw isWord && rows[column].SequenceEqual(table.Headings[column])
                    ? Bad("the header appears again. Give each file as an argument of its own, so that their episodes stay apart.")
                    : Bad(column, isWord ? problem + advice : problem);
            }
        }

        return Math.Abs(value) <= Limits.Magnitude ? value : throw Bad(column, $"{SafeText.Quote(rows[column])} is not a finite number under 1e30.");
    }

    public void Array(int column, Span<double> destination)
    {
        var problem = ArrayCell.Read(rows[column], destination, out var count);
        if (problem is not null || count != destination.Length)
        {
            throw Bad(column, problem ?? $"the list has {count} numbers, but {destination.Length} are expected.");
        }
    }

    public string Label(int column)
    {
        var text = rows[column];
        if (table.GuessedEncoding && Labels.LooksMisread(text))
        {
            throw new DataException(
                $"{table.Place(Line, column)}: the file is not UTF-8, and {SafeText.Quote(text)} does not look like Windows-1252. " +
                "Name the encoding, as in --encoding windows-1251.");
        }

        return text.IsEmpty ? throw Bad(column, "the cell is empty.") : labels.Of(text);
    }

    // "None" is not among these, since it may well be the name of an action.
    public string? OptionalLabel(int? column) => column is { } at && rows[at] is not ("" or "NA" or "NaN" or "nan") ? Label(at) : null;

    public bool Flag(int column) =>
        Cell.Flag(rows[column]) ?? throw Bad(column, $"{SafeText.Quote(rows[column])} is not a flag such as 1, 0, true, false, yes or no.");

    public BadRowException Bad(string problem) => new($"{table.Place(Line)}: {problem}");

    public BadRowException Bad(int column, string problem) => new($"{table.Place(Line, column)}: {problem}");

    public void Dispose() => rows.Dispose();

    private bool HasOnlyEmptyExtras()
    {
        var column = width;
        while (column < rows.Width && rows[column].IsEmpty)
        {
            column++;
        }

        return column == rows.Width;
    }

    private string Ragged() => rows.Width < width
        ? $"the row stops before column {rows.Width + 1} ({SafeText.Shorten(table.Names[rows.Width])}); the table has {width} columns."
        : $"the row has {rows.Width} cells, but the table has {width} columns. A cell that holds the delimiter needs quotes.";
}
