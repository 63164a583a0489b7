using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The totals of whole batches. With z the features and then the reward of a whitened transition, the matrix is Σz·zᵀ/σ²:
/// A = Σh·hᵀ/σ², with bᵀ = Σr·hᵀ/σ² as its last row. Only the owner of a new one may change it.
/// </summary>
internal sealed class Totals(SumMatrix matrix, double[] cancelled)
{
    public Totals(SummarySettings settings)
        : this(new(settings.Size, settings.IsSymmetric), new double[settings.Size])
    {
    }

    public SumMatrix Matrix => matrix;

    /// <summary>How much was subtracted from each diagonal entry. Rounding errors scale with what was there before.</summary>
    public double[] Cancelled => cancelled;

    public static bool AreSame(Totals? first, Totals? second) =>
        SumMatrix.AreSame(first?.Matrix, second?.Matrix) && (first?.Cancelled).AsSpan().SequenceEqual(second?.Cancelled);

    public Totals Copy() => new(matrix.Copy(), [.. cancelled]);

    public void Add(Totals other)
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
