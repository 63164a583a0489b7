namespace Ktd.Functional.Cli;

/// <summary>Finds whether a column's dates put the day, the month or the year first, by ruling out orders cell by cell.</summary>
internal sealed class DateOrderSurvey
{
    private const double Decade = 3653 * Moment.SecondsInDay;
    private readonly List<Candidate> candidates = [new(DateOrder.DayFirst), new(DateOrder.MonthFirst), new(DateOrder.YearFirst)];

    /// <summary>The first cell that the orders still in the running read differently, or null if there is none.</summary>
    public string? Doubt =>
        candidates.SelectMany(one => Orders.Select(other => one.Disputes[(int)other])).FirstOrDefault(cell => cell is not null);

    public IEnumerable<DateOrder> Orders => candidates.Select(candidate => candidate.Order);

    public bool IsSettled => candidates.Count == 1;

    public void Add(ReadOnlySpan<char> text)
    {
        var fitting = 0;
        foreach (var candidate in candidates)
        {
            candidate.Read(text);
            fitting += candidate.Last is null ? 0 : 1;
        }

        // A cell that is no date in any order says nothing. It is reported when its row is read.
        if (fitting == 0)
        {
            return;
        }

        candidates.RemoveAll(candidate => candidate.Last is null);
        foreach (var one in candidates)
        {
            foreach (var other in candidates)
            {
                if (one.Last != other.Last)
                {
                    one.Disputes[(int)other.Order] ??= text.ToString();
                }
            }
        }
    }

    /// <summary>
    /// 31/01/25 is a date with the year first too, and no cell rules that out. But days that are read as years spread a log over
    /// decades, so once the whole column is seen, an order that does so gives way to one that keeps it within half of that time.
    /// </summary>
    public void DropImplausible()
    {
        var shortest = candidates.Min(candidate => candidate.Span);
        candidates.RemoveAll(candidate => candidate.Span > Decade && candidate.Span > 2 * shortest);
    }

    private sealed class Candidate(DateOrder order)
    {
        private double earliest = double.PositiveInfinity;
        private double latest = double.NegativeInfinity;

        public DateOrder Order => order;

        public double? Last { get; private set; }

        public double Span => latest - earliest;

        /// <summary>For each other order, the first cell that it read differently.</summary>
        public string?[] Disputes { get; } = new string?[3];

        public void Read(ReadOnlySpan<char> text)
        {
            Last = DateText.Read(text, order)?.Value;
            earliest = Math.Min(earliest, Last ?? earliest);
            latest = Math.Max(latest, Last ?? latest);
        }
    }
}
