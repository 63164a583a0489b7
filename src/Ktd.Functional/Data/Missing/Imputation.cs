namespace Ktd.Functional;

/// <summary>A number column that had missing cells when a model was fitted, and the mean that stands in for them.</summary>
internal readonly record struct Gap(int Column, double Fill);

/// <summary>
/// Fills in the missing cells of states. A missing text (null) becomes a value of its own. A missing number (NaN) becomes its column's
/// mean, and a further column of 0 and 1 says where that was done, so that being missing can have a value too.
/// </summary>
internal sealed class Imputation
{
    public const string MissingText = "(missing)";

    private readonly Gap[] gaps;
    private readonly double[] fills;

    /// <param name="given">The columns of the logs.</param>
    /// <param name="gaps">The number columns that get an indicator, in order.</param>
    /// <param name="otherFills">What stands in for any other number. Without them, it stays missing.</param>
    public Imputation(Schema given, Gap[] gaps, IEnumerable<double>? otherFills = null)
    {
        this.gaps = gaps;
        Given = given;
        Filled = new([.. given.Columns.All, .. gaps.Select(gap => new Column($"{given.NumberNames[gap.Column]} is missing"))]);
        fills = [.. (otherFills ?? Enumerable.Repeat(double.NaN, given.NumberNames.Count)).Take(given.NumberNames.Count)];
        Array.ForEach(gaps, gap => fills[gap.Column] = gap.Fill);
    }

    public Schema Given { get; }

    /// <summary>The given columns, and then the indicators.</summary>
    public Schema Filled { get; }

    public Items<Gap> Gaps => gaps;

    /// <summary>Reads the logs once, to find the columns with missing numbers and their means.</summary>
    public static Imputation Of(Schema given, IEnumerable<IEnumerable<LoggedStep>> logs)
    {
        var width = given.NumberNames.Count;
        var sums = new double[width];
        var weights = new double[width];
        var hasGap = new bool[width];
        foreach (var step in logs.SelectMany(log => log))
        {
            for (var j = 0; j < width; j++)
            {
                var number = step.State.NumberCells[j];
                hasGap[j] |= double.IsNaN(number) || (step.Ending != Ending.Terminated && double.IsNaN(step.NextState.NumberCells[j]));
                if (!double.IsNaN(number))
                {
                    sums[j] += (step.Weight ?? 1) * number;
                    weights[j] += step.Weight ?? 1;
                }
            }
        }

        var columns = Enumerable.Range(0, width).Where(j => hasGap[j]);
        return new(given, [.. columns.Select(j => new Gap(j, weights[j] > 0 ? sums[j] / weights[j] : 0))]);
    }

    public static bool HasMissing(Observation state)
    {
        foreach (var number in state.NumberCells)
        {
            if (double.IsNaN(number))
            {
                return true;
            }
        }

        foreach (var text in state.TextCells)
        {
            if (text is null)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The names of the columns in which a state is missing.</summary>
    public IEnumerable<string> MissingIn(Observation state) =>
        Given.NumberNames.All.Where((_, j) => double.IsNaN(state.NumberCells[j]))
            .Concat(Given.TextNames.All.Where((_, j) => state.TextCells[j] is null));

    public bool HasIndicator(int column) => Array.Exists(gaps, gap => gap.Column == column);

    /// <summary>A state in the <see cref="Filled"/> columns.</summary>
    public Observation Fill(Observation state)
    {
        if (gaps.Length == 0 && !HasMissing(state))
        {
            return state;
        }

        var given = state.NumberCells;
        var numbers = new double[given.Length + gaps.Length];
        for (var j = 0; j < given.Length; j++)
        {
            numbers[j] = double.IsNaN(given[j]) ? fills[j] : given[j];
        }

        for (var k = 0; k < gaps.Length; k++)
        {
            numbers[given.Length + k] = double.IsNaN(given[gaps[k].Column]) ? 1 : 0;
        }

        return Observation.Of(numbers, Array.ConvertAll(state.TextCells, text => text ?? MissingText));
    }

    /// <summary>A filled state in the <see cref="Given"/> columns, with NaN where an indicator is set.</summary>
    public Observation Restore(Observation filled)
    {
        var numbers = filled.NumberCells[..fills.Length];
        foreach (var (k, gap) in gaps.Index())
        {
            numbers[gap.Column] = filled.NumberCells[fills.Length + k] == 1 ? double.NaN : numbers[gap.Column];
        }

        return Observation.Of(numbers, filled.TextCells);
    }
}
