using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Rows that a linear learner has accepted but not yet learned from, so that one pass over its factor can take many. A row may
/// wait only if learning from it cannot fail, so a failure still has its exact place. It is scratch space.
/// </summary>
internal sealed class RowBatch(int dimension, KalmanSettings settings)
{
    /// <summary>Only a batch's first pass needs another before it, to project its first row.</summary>
    private const int Passes = 4;

    /// <summary>With fewer rows than this, steps of their own are faster.</summary>
    private const int FewestForAPass = 3;

    /// <summary>
    /// Only an error above 1e150 fails a step. The squared errors over their variances sum to at most the cost of the rows at the
    /// first mean. With every number between this and its reciprocal, that keeps each error far below the limit.
    /// </summary>
    private const double Ordinary = 1e15;

    private readonly BellmanRow[] rows = [.. Enumerable.Range(0, Passes * RowsInAPass(dimension)).Select(_ => new BellmanRow())];
    private readonly FactorPass pass = new(dimension, RowsInAPass(dimension), settings.Options.ProcessNoise);

    public int Count { get; private set; }

    public bool IsFull => Count == rows.Length;

    /// <summary>Whether batches pay for such a learner. A small factor is in the first-level cache anyway.</summary>
    public static bool Suits(int dimension, ProcessNoise drift) => dimension >= 128 && drift is { IsAdditive: false, Eta: <= 0.1 };

    /// <summary>Whether the row may join those that are waiting to be applied to this belief.</summary>
    public bool CanWait(BellmanRow row, Belief belief) =>
        IsOrdinary(row.Features.Values) && IsOrdinary(row.NextFeatures.Values)
        && Math.Abs(row.Reward) <= Ordinary && row.Variance is >= 1 / Ordinary and <= Ordinary
        && (Count > 0 || IsOrdinary(belief));

    /// <summary>Takes the row's contents, which leaves it to be loaded again.</summary>
    public void Add(BellmanRow row) => rows[Count++].TakeFrom(row);

    /// <summary>Learns from the waiting rows in place, and returns the last one's innovation.</summary>
    public Innovation Apply(Belief owned, LinearFilter filter)
    {
        var largestScale = LargestScale((FactoredCovariance)owned.Form);
        var finished = 0;
        Innovation last = default;
        for (var i = 0; i < Count; i++)
        {
            var isStaged = Count >= FewestForAPass && pass.TryAdd(filter.Observation(rows[i], error: 0), largestScale);
            if (!isStaged || pass.IsFull)
            {
                RunPass();
            }

            if (!isStaged)
            {
                last = filter.Step(owned, rows[i], filter.Error(owned, rows[i]), spent: owned).Innovation;
                finished++;
            }
        }

        RunPass();
        Count = 0;
        return last;

        void RunPass()
        {
            if (pass.Count == 0)
            {
                return;
            }

            pass.Run(owned, filter.Scratch);
            for (var k = 0; k < pass.Count; k++)
            {
                last = pass.Finish(k, filter.Error(owned, rows[finished++]), owned);
            }

            pass.Advance();
        }
    }

    /// <summary>Rows crowd the cache, so more of them pay only for a factor that must come from main memory.</summary>
    private static int RowsInAPass(int dimension) => dimension <= 1200 ? 8 : 16;

    private static bool IsOrdinary(ReadOnlySpan<double> values) => TensorPrimitives.SumOfSquares(values) <= Ordinary * Ordinary;

    private static bool IsOrdinary(Belief belief)
    {
        var residual = belief.Form.Residual;
        var isOrdinaryResidual = !residual.IsCarried || (Math.Abs(residual.Mean) <= Ordinary && residual.Variance >= 1 / Ordinary);
        return isOrdinaryResidual && IsOrdinary(belief.Means);
    }

    /// <summary>A bound on D during the batch, with room for rounding. Only η raises D, and it stops at the ceilings.</summary>
    private double LargestScale(FactoredCovariance factor)
    {
        var growth = 1 + settings.Options.ProcessNoise.Eta;
        var now = Kernel.Best.Largest(factor.Scales);
        var capped = Math.Max(now, growth * Kernel.Best.Largest(factor.Ceilings));
        return 1.001 * Math.Min(now * Math.Pow(growth, Count), capped);
    }
}
