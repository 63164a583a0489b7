namespace Ktd.Functional;

/// <summary>The sums of KTD and XKTD: the matrix M for which yᵀMy is −2 log-likelihood up to a constant, with y = (θ, −1).</summary>
internal sealed class KalmanAccumulator(SummarySettings settings, bool isSparse) : Accumulator(settings, isSparse)
{
    /// <summary>The same number as the variance, while an episode is summed by its returns and it holds the inverse.</summary>
    private double Precision { get => Variance; set => Variance = value; }

    protected override void AddByStep(BellmanRow row)
    {
        var noise = Whitening.Whiten(Trace, IsOpen ? Variance : null, row, Settings.Lambda);
        if (!IsMuted)
        {
            Added.AddSquare(Trace, 1 / noise.Total);
        }

        Variance = Whitening.Advance(Trace, noise);
    }

    /// <remarks>
    /// With w the return still to come, the episode so far costs yᵀMy − 2w·traceᵀy + precision·w². Each state adds the
    /// square of its residual w − φᵀθ, and each reward substitutes r + γ·w for w.
    /// </remarks>
    protected override void AddByReturns(BellmanRow row)
    {
        var (reward, discount) = (row.Reward, row.Discount);
        if (!IsOpen)
        {
            AddResidual(row.Features, 1 / row.Variance);
        }

        if (!IsMuted && reward != 0)
        {
            var lastRow = Added.AddToRow(Settings.Dimension, reward, Trace.Values);
            lastRow[^1] += reward * (Trace.Values[^1] + (Precision * reward));
        }

        Trace.AddToLast(Precision * reward);
        Trace.Scale(discount);
        Precision *= discount * discount;
        AddResidual(row.NextFeatures, 1 / row.Variance);
    }

    /// <remarks>The unseen w is the one free residual of a truncated episode, and is integrated out.</remarks>
    protected override void CutReturns(in FeatureVector last)
    {
        Variance = 1 / Precision;
        if (!IsMuted)
        {
            Removed.AddSquare(Trace, Variance);
        }

        Trace.Scale(Variance);
        Trace.Add(last, -1);
    }

    private void AddResidual(in FeatureVector features, double weight)
    {
        Trace.Add(features, weight);
        Precision += weight;
        if (!IsMuted)
        {
            Added.AddSquare(features, weight, Scratch);
        }
    }
}
