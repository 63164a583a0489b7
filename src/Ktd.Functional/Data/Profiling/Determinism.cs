using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Tests whether a log's dynamics are deterministic: the nearest pairs of states with the same action then have near next states too.
/// Repeats of a discrete state are the limit of that, at distance zero.
/// </summary>
internal sealed class Determinism
{
    private const int MostSteps = 2000;

    private readonly double[] scales;
    private readonly double[] scratch;

    public Determinism(LogProfile profile)
    {
        var counts = profile.Counts;
        scales = [.. counts.Numbers.Select(column => column.Squares > 0 ? Math.Sqrt(counts.Weight / column.Squares) : 1)];
        scratch = new double[scales.Length];
        var stride = 1 + (profile.Sample.Steps.Length / MostSteps);
        LoggedStep[] steps = [.. profile.Sample.Steps.Where((step, t) => t % stride == 0 && !step.NextStateIsUnknown)];
        var neighbours = steps.Select((step, t) => NearestTo(step, steps.AsSpan(0, t))).Where(pair => double.IsFinite(pair.Gap));
        var pairs = neighbours.OrderBy(pair => pair.Gap).ToList();
        var nearest = pairs.TakeWhile((pair, i) => pair.Gap == 0 || i < pairs.Count / 20).ToList();
        Pairs = nearest.Count;
        Apart = nearest.Count(Diverges);
        IsViolated = Apart > (nearest.TrueForAll(pair => pair.Gap == 0) ? 0.01 : 0.2) * Pairs;
    }

    /// <summary>How many pairs had about the same state and action.</summary>
    public int Pairs { get; }

    /// <summary>How many of them led to different places.</summary>
    public int Apart { get; }

    public bool IsViolated { get; }

    private Pair NearestTo(LoggedStep step, ReadOnlySpan<LoggedStep> earlier)
    {
        var nearest = new Pair(step, step, double.PositiveInfinity);
        foreach (ref readonly var other in earlier)
        {
            if (other.Action == step.Action && Distance(other.State, step.State) is var gap && gap < nearest.Gap)
            {
                nearest = new(other, step, gap);
            }
        }

        return nearest;
    }

    private bool Diverges(Pair pair)
    {
        var firstEnds = pair.First.Ending == Ending.Terminated;
        var secondEnds = pair.Second.Ending == Ending.Terminated;
        return firstEnds || secondEnds
            ? firstEnds != secondEnds && pair.Gap == 0
            : Distance(pair.First.NextState, pair.Second.NextState) > 5 * pair.Gap;
    }

    private double Distance(Observation first, Observation second)
    {
        if (!first.TextCells.AsSpan().SequenceEqual(second.TextCells))
        {
            return double.PositiveInfinity;
        }

        TensorPrimitives.Subtract(first.NumberCells, second.NumberCells, scratch);
        TensorPrimitives.Multiply(scratch, scales, scratch);
        return Math.Sqrt(TensorPrimitives.SumOfSquares<double>(scratch));
    }

    private sealed record Pair(LoggedStep First, LoggedStep Second, double Gap);
}
