using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// Sums rows into <see cref="SparseEquations"/>. With c = γ·z as the trace that a step passes on, A is the sum of each step's own
/// w·φ·φᵀ, of −c·φ′ᵀ, and of λ·c·φᵀ with the next step's φ. At λ = 1 the last two cancel wherever the steps join.
/// </summary>
internal sealed class SparseAccumulator
{
    private readonly SparseRows rows;
    private readonly double lambda;
    private readonly double level;
    private readonly SparseMatrixBuilder matrix;
    private readonly double[] rewards;
    private readonly double[] ends;
    private readonly SparseTrace? trace;

    /// <param name="rows">The rows to take from.</param>
    /// <param name="lambda">λ.</param>
    /// <param name="level">The value that θ = 0 stands for.</param>
    public SparseAccumulator(SparseRows rows, double lambda, double level)
    {
        this.rows = rows;
        this.lambda = lambda;
        this.level = level;
        rewards = new double[rows.Dimension];
        ends = new double[rows.Dimension];
        trace = lambda > 0 ? new(rewards, ends) : null;

        // A large table has about as many entries as rows, and then one list of terms need never be joined to another.
        matrix = new(rows.Dimension, lambda == 0 ? (int)Math.Min(rows.Count, 32L * rows.Dimension) : 0);
    }

    /// <summary>Adds a run of rows, and returns the trace that the last one passes on. It is empty if the episode ended there.</summary>
    /// <param name="start">The first row.</param>
    /// <param name="end">One past the last row.</param>
    /// <param name="carried">What the row before the first passed on.</param>
    public StoredFeatures Add(int start, int end, StoredFeatures carried = default)
    {
        if (trace is null)
        {
            AddAlone(start, end);
            return StoredFeatures.None;
        }

        trace.Add(carried.Vector, 1);
        AddWithTrace(trace, start, end);
        var passedOn = StoredFeatures.Of(trace.Settled());
        trace.Clear();
        return passedOn;
    }

    public SparseEquations Build() => new(matrix.Build(), rewards, ends, level);

    private static bool AreSame(in FeatureVector first, in FeatureVector second) =>
        first.Indices.SequenceEqual(second.Indices) && first.Values.SequenceEqual(second.Values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAlone(int start, int end)
    {
        for (var t = start; t < end; t++)
        {
            var here = rows.Features(t);
            var (weight, discount) = (rows.Weight(t), rows.Discount(t));
            matrix.AddProduct(here, weight, here);
            matrix.AddProduct(here, -discount * weight, rows.NextFeatures(t));
            here.AddTo(rewards, weight * (rows.Reward(t) - (level * (1 - discount))));
            here.AddTo(ends, weight * (1 - discount));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWithTrace(SparseTrace trace, int start, int end)
    {
        // How much of c·φᵀ this step adds. It is 1 less if the step before left its own −c·φ′ᵀ to be added with it.
        var share = lambda;
        for (var t = start; t < end; t++)
        {
            var here = rows.Features(t);
            var (weight, discount) = (rows.Weight(t), rows.Discount(t));
            if (share != 0)
            {
                matrix.AddProduct(trace.Settled(), share, here);
            }

            matrix.AddProduct(here, weight, here);
            trace.Scale(lambda);
            trace.Add(here, weight);
            trace.Credit(rows.Reward(t) - (level * (1 - discount)), 1 - discount);
            trace.Scale(discount);

            var joins = t + 1 < end && !rows.EndsEpisode(t) && AreSame(rows.NextFeatures(t), rows.Features(t + 1));
            share = joins ? lambda - 1 : lambda;
            if (!joins)
            {
                matrix.AddProduct(trace.Settled(), -1, rows.NextFeatures(t));
            }

            if (rows.EndsEpisode(t))
            {
                trace.Clear();
            }
        }
    }
}
