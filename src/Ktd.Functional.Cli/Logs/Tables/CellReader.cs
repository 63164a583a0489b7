namespace Ktd.Functional.Cli;

/// <summary>One pass over a table's rows, as numbers, times, labels and flags. Each failure names its file, line and column.</summary>
internal sealed class CellReader(Table table, IEnumerable<int> numberColumns) : IDisposable
{
    private readonly RowReader rows = table.Rows();
    private readonly Labels labels = new();
    private readonly string?[] currencies = new string?[table.Names.Length];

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
                Fault = rows.Fault ?? (rows.Width == table.Names.Length ? null : rows.Misfit(table.Names));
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
        if (!rows.TryNumber(column, out var value))
        {
            value = Parse(column, advice);
        }

        return Math.Abs(value) <= Limits.Magnitude
            ? value
            : throw Bad(column, $"{SafeText.Quote(rows[column])} is not a finite number under 1e30.");
    }

    /// <summary>Null for a cell that is empty or says NA, null, NaN or the like. Any other cell that is no number is a bad one.</summary>
    public double? NumberOrMissing(int column, string advice = "") =>
        !rows.TryNumber(column, out _) && Cell.IsUnknown(rows[column]) ? null : Number(column, advice);

    /// <summary>The number itself, or the seconds that <see cref="TimeKind"/> describes.</summary>
    public double Time(int column, TimeReader times)
    {
        if (times.Kind == TimeKind.Number && (rows.TryNumber(column, out _) || IsNumeral(rows[column])))
        {
            return Number(column);
        }

        return times.TryRead(rows[column], out var moment) ? moment.Value : throw Bad(column, times.Problem(rows[column]));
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

    /// <summary>Null for an empty cell. NA stays a name, since it may be a region, and as one it is a category of its own anyway.</summary>
    public string? LabelOrMissing(int column) => rows[column].IsEmpty ? null : Label(column);

    // "None" is not among these, since it may well be the name of an action.
    public string? OptionalLabel(int? column) =>
        column is { } at && rows[at] is not ("" or "NA" or "NaN" or "nan") ? Label(at) : null;

    public bool Flag(int column) => Cell.Flag(rows[column])
        ?? throw Bad(column, $"{SafeText.Quote(rows[column])} is not a flag such as 1, 0, true, false, yes or no.");

    public BadRowException Bad(string problem) => new($"{table.Place(Line)}: {problem}");

    public BadRowException Bad(int column, string problem) => new($"{table.Place(Line, column)}: {problem}");

    public void Dispose() => rows.Dispose();

    private static bool IsNumeral(ReadOnlySpan<char> text) =>
        (Cli.Number.Under('.', text) ?? Cli.Number.Under(',', text)) is not null;

    private double Parse(int column, string advice)
    {
        var text = rows[column];
        if (Numbers.Read(text, out var value, out var currency) is not { } problem)
        {
            if (currency is not null && currency != currencies[column])
            {
                table.Currencies.Require(currency, table.Names[column], table.Place(Line, column));
                currencies[column] = currency;
            }

            return value;
        }

        // A lone number in brackets, as NumPy writes a reward of shape (1,).
        if (text is ['[', ..] && ArrayCell.Read(text, new Span<double>(ref value), out var count) is null && count == 1)
        {
            return value;
        }

        var isWord = !Cell.IsMissing(text) && text is not ['#', ..] && !Cli.Number.IsMeant(text.ToString());
        if (isWord && text.SequenceEqual(table.Headings[column]))
        {
            throw Bad("the header appears again. Give each file as an argument of its own, so that their episodes stay apart.");
        }

        throw Bad(column, isWord ? problem + advice : problem);
    }
}
