namespace Ktd.Functional;

/// <summary>The sums of KTD and XKTD. With y = (θ, −1), they are the matrix M for which yᵀMy is −2 log-likelihood, up to a constant.</summary>
internal sealed class KalmanTally(SummarySettings settings, bool isSparse) : Tally(settings, isSparse)
{
    /// <remarks>
    /// Whitens the noise ω − γλ·u of eq. 106. Given θ, the residual ω has mean traceᵀy and the scalar as its variance. So
    /// z = (h, r) + trace gives an innovation zᵀy that is independent of all before it, and u becomes the next ω.
    /// </remarks>
    protected override void AddByStep(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance)
    {
        var own = IsOpen ? Scalar : variance;
        var carry = discount * Settings.Lambda;
        var weight = 1 / (own + (carry * carry * variance));
        Trace.Add(here, 1);
        Trace.Add(next, -discount);
        Trace.AddToLast(reward);
        if (!IsMuted)
        {
            Added.AddSquare(Trace, weight);
        }

        Trace.Scale(carry * variance * weight);
        Scalar = carry == 0 ? variance : variance * (own * weight);
    }

    /// <remarks>
    /// With w the return still to come, the episode so far costs yᵀMy − 2w·traceᵀy + scalar·w². Each state adds the
    /// square of its residual w − φᵀθ, and each reward substitutes r + γ·w for w.
    /// </remarks>
    protected override void AddByReturns(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance)
    {
        if (!IsOpen)
        {
            AddResidual(here, 1 / variance);
        }

        if (!IsMuted && reward != 0)
        {
            Added.AddToRow(Settings.Dimension, reward, Trace.Values)[^1] += reward * (Trace.Values[^1] + (Scalar * reward));
        }

        Trace.AddToLast(Scalar * reward);
        Trace.Scale(discount);
        Scalar *= discount * discount;
        AddResidual(next, 1 / variance);
    }

    /// <remarks>The unseen w is the one free residual of a truncated episode, and is integrated out.</remarks>
    protected override void CutReturns(in FeatureVector last)
    {
        Scalar = 1 / Scalar;
        if (!IsMuted)
        {
            Removed.AddSquare(Trace, Scalar);
        }

        Trace.Scale(Scalar);
        Trace.Add(last, -1);
    }

    private void AddResidual(in FeatureVector features, double weight)
    {
        Trace.Add(features, weight);
        Scalar += weight;
        if (!IsMuted)
        {
            Added.AddSquare(features, weight, Scratch);
        }
    }
}
