using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The totals of whole batches. With z the features and then the reward of a whitened transition, the matrix is Σz·zᵀ/σ²:
/// A = Σh·hᵀ/σ², with bᵀ = Σr·hᵀ/σ² as its last row. Only the owner of a new one may change it.
/// </summary>
internal sealed class Sums(SumMatrix matrix, double[] cancelled)
{
    public Sums(SummarySettings settings)
        : this(new(settings.Size, settings.IsSymmetric), new double[settings.Size])
    {
    }

    public SumMatrix Matrix => matrix;

    /// <summary>How much was subtracted from each diagonal entry. Rounding errors scale with what was there before.</summary>
    public double[] Cancelled => cancelled;

    public static bool AreSame(Sums? first, Sums? second) =>
        SumMatrix.AreSame(first?.Matrix, second?.Matrix) && (first?.Cancelled).AsSpan().SequenceEqual(second?.Cancelled);

    public Sums Copy() => new(matrix.Copy(), [.. cancelled]);

    public void Add(Sums other)
    {
        matrix.Add(other.Matrix, 1);
        TensorPrimitives.Add(cancelled, other.Cancelled, cancelled);
    }

    /// <summary>Takes in one batch.</summary>
    public void Add(SumMatrix? added, SumMatrix? removed)
    {
        if (added is not null)
        {
            matrix.Add(added, 1);
        }

        if (removed is not null)
        {
            matrix.Add(removed, -1);
            for (var i = 0; i < cancelled.Length; i++)
            {
                cancelled[i] += Math.Abs(removed[i][i]);
            }
        }
    }
}

/// <summary>The sums since the last whole batch, and what the next transition needs to know of its episode.</summary>
internal sealed record RecentSums(SumMatrix? Added, SumMatrix? Removed, OpenEpisode? Episode)
{
    public static RecentSums Empty { get; } = new(null, null, null);

    public bool IsSame(RecentSums other) =>
        SumMatrix.AreSame(Added, other.Added) && SumMatrix.AreSame(Removed, other.Removed) && (Episode?.IsSame(other.Episode) ?? other.Episode is null);
}

/// <summary>The memory of an episode that has not ended. Each <see cref="Tally"/> says what its trace and scalar mean.</summary>
/// <param name="Trace">A weighted sum of the episode's features and rewards.</param>
/// <param name="Scalar">A variance, or its inverse.</param>
/// <param name="Anchor">The features of the latest next state, while the episode is being summed by its returns.</param>
internal sealed record OpenEpisode(double[] Trace, double Scalar, StoredFeatures? Anchor)
{
    public bool IsSame(OpenEpisode? other) =>
        other is not null && Scalar == other.Scalar && Trace.AsSpan().SequenceEqual(other.Trace) && Anchor == other.Anchor;
}
