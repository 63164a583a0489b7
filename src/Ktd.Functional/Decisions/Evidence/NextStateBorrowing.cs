namespace Ktd.Functional;

/// <summary>
/// Gives a record's last row the next state of a row like it. The row is evidence that its episode went on, and leaving it out would
/// overstate how often episodes end. Lenders take turns, so on average a row gets the expected next state of the rows like it.
/// </summary>
internal sealed class NextStateBorrowing
{
    private const int MostCompared = 256;

    private readonly LoggedStep[] steps;
    private readonly int[] known;
    private readonly Dictionary<(Observation, string), Lenders> byState;
    private readonly Dictionary<(Observation, string), Lenders> byTexts;
    private readonly Dictionary<string, Lenders> byAction;
    private readonly ColumnTrend[] trends;

    public NextStateBorrowing(LoggedStep[] steps)
    {
        this.steps = steps;
        known = [.. Enumerable.Range(0, steps.Length).Where(t => !steps[t].NextStateIsUnknown && steps[t].Ending != Ending.Terminated)];
        byState = Index(t => (steps[t].State, steps[t].Action));
        byTexts = Index(TextsAndAction);
        byAction = Index(t => steps[t].Action);
        trends = known.Length == 0 ? [] : [.. Enumerable.Range(0, steps[0].State.NumberCells.Length).Select(TrendOf)];
    }

    /// <summary>A next state for a row, and the row that it came from. With no row to borrow from, the state stays as it is.</summary>
    public (Observation NextState, int Lender) For(int row)
    {
        var state = steps[row].State;
        if (byState.TryGetValue((state, steps[row].Action), out var same))
        {
            var next = same.Next();
            return (steps[next].NextState, next);
        }

        if (known.Length == 0)
        {
            return (state, row);
        }

        var alike = byTexts.GetValueOrDefault(TextsAndAction(row)) ?? byAction.GetValueOrDefault(steps[row].Action) ?? new(known);
        var lender = Enumerable.Range(0, Math.Min(alike.Count, MostCompared)).Select(_ => alike.Next()).MinBy(t => Distance(state, t));
        var (from, to) = (steps[lender].State.NumberCells, steps[lender].NextState.NumberCells);
        var moved = trends.Select((trend, column) => to[column] + trend.Carried(state.NumberCells[column] - from[column]));
        return (new([.. moved], steps[lender].NextState.Texts), lender);
    }

    private (Observation, string) TextsAndAction(int row) => (new([], steps[row].State.Texts), steps[row].Action);

    private Dictionary<TKey, Lenders> Index<TKey>(Func<int, TKey> keyOf)
        where TKey : notnull => known.GroupBy(keyOf).ToDictionary(rows => rows.Key, rows => new Lenders([.. rows]));

    private double Distance(Observation state, int row)
    {
        var other = steps[row].State.NumberCells;
        var squares = 0.0;
        for (var column = 0; column < other.Length; column++)
        {
            var gap = state.NumberCells[column] - other[column];
            squares += gap * gap / trends[column].Variance;
        }

        return squares;
    }

    private ColumnTrend TrendOf(int column)
    {
        var now = Array.ConvertAll(known, t => steps[t].State.NumberCells[column]);
        var next = Array.ConvertAll(known, t => steps[t].NextState.NumberCells[column]);
        var mean = now.Average();
        var variance = now.Average(x => (x - mean) * (x - mean));
        var covariance = now.Zip(next, (x, y) => (x - mean) * (y - mean)).Average();
        return variance > 0 ? new(variance, covariance / variance, now.All(double.IsInteger)) : new(1, 1, IsWhole: false);
    }

    /// <summary>How a number column varies, and how much of a difference in it lasts into the next state.</summary>
    private sealed record ColumnTrend(double Variance, double Slope, bool IsWhole)
    {
        public double Carried(double difference) => IsWhole ? Math.Round(Slope * difference) : Slope * difference;
    }

    /// <summary>Rows that lend in turn. The turns skip about, since neighbouring rows often share an episode.</summary>
    private sealed class Lenders(int[] rows)
    {
        /// <summary>A prime above any number of rows, so that every row has a turn before any has two.</summary>
        private const long Stride = 2_654_435_761;

        private long turn;

        public int Count => rows.Length;

        public int Next() => rows[turn = (turn + Stride) % rows.Length];
    }
}
