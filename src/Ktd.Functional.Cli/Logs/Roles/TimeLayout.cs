namespace Ktd.Functional.Cli;

/// <summary>
/// How a row's cells become its time. A date and a time of day add up, and so do a year, a month and perhaps a day. Any other
/// second column orders the rows that the first leaves tied.
/// </summary>
internal sealed class TimeLayout
{
    private static readonly TimeReader Numbers = new(TimeKind.Number, null);

    private readonly int[] columns;
    private readonly TimeReader[] readers;
    private readonly bool isInParts;
    private readonly bool hasClock;

    public TimeLayout(Table table, int[] columns)
    {
        this.columns = columns;
        readers = Array.ConvertAll(columns, table.Times);
        isInParts = columns.Length is 2 or 3 && Holds(table, columns[0], 1600, 2999) && Holds(table, columns[1], 1, 12)
            && (!table.HasHeader || Heading.Key(table.Names[columns[1]]).StartsWith('m'));
        hasClock = readers is [{ Kind: TimeKind.Date }, { Kind: TimeKind.Clock }];
        if (columns.Length > 2 && !isInParts)
        {
            throw new DataException($"{table.File}: --time takes one or two columns, or a year, a month and a day.");
        }
    }

    public bool HasDates => isInParts || readers[0].Kind != TimeKind.Number;

    /// <summary>Where a record ends that runs to the end of this time; null if the text is no such time.</summary>
    public double? EndOf(string text)
    {
        if (!HasDates)
        {
            return Number.TryPlain(text, '.', out var number) && double.IsFinite(number) ? number : null;
        }

        return (isInParts ? new TimeReader(TimeKind.Date, null) : readers[0]).TryRead(text, out var moment) ? moment.End : null;
    }

    public (double Time, double Tiebreak) Read(CellReader cells)
    {
        var first = Part(cells, 0);
        if (columns.Length == 1)
        {
            return (first, 0);
        }

        var second = Part(cells, 1);
        if (isInParts)
        {
            return (DateOf(cells, first, second, columns.Length == 3 ? Part(cells, 2) : 1), 0);
        }

        return hasClock ? (first + second, 0) : (first, second);
    }

    private static bool Holds(Table table, int column, int least, int most) =>
        ColumnSample.Filled(table, column).All(cell => Numbers.TryRead(cell, out var part) && part.Value >= least && part.Value <= most);

    private double Part(CellReader cells, int part) => cells.Time(columns[part], readers[part]);

    private double DateOf(CellReader cells, double year, double month, double day)
    {
        var isWhole = double.IsInteger(year) && double.IsInteger(month) && double.IsInteger(day);
        return isWhole && Moment.OfDay((int)year, (int)month, (int)day) is { } date
            ? date.Value
            : throw cells.Bad(columns[0], $"there is no date {year}-{month}-{day}.");
    }
}
