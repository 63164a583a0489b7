namespace Ktd.Functional;

/// <summary>
/// The sums of LSTD(λ), as Σ(h, r)·zᵀ: the transpose of A, with bᵀ as its last row. So a sparse h touches few rows,
/// however dense the eligibility trace z is.
/// </summary>
internal sealed class LstdTally(SummarySettings settings, bool isSparse) : Tally(settings, isSparse)
{
    protected override void AddByStep(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance)
    {
        Follow(here, variance);
        if (!IsMuted)
        {
            Scratch.Add(here, 1);
            Scratch.Add(next, -discount);
            Scratch.AddToLast(reward);
            Added.AddProduct(Scratch, 1, Trace);
            Scratch.Clear();
        }
    }

    /// <remarks>At λ = 1, this step's φ·zᵀ and the previous step's −γ·φ′·zᵀ leave only φ·φᵀ/σ².</remarks>
    protected override void AddByReturns(in FeatureVector here, in FeatureVector next, double reward, double discount, double variance)
    {
        Follow(here, variance);
        if (!IsMuted)
        {
            Added.AddSquare(here, 1 / variance, Scratch);
            Added.AddToRow(Settings.Dimension, reward, Trace.Values);
        }
    }

    protected override void CutReturns(in FeatureVector last)
    {
        if (!IsMuted)
        {
            Scratch.Add(last, 1);
            Removed.AddProduct(Scratch, Settings.Discount, Trace);
            Scratch.Clear();
        }
    }

    /// <summary>z ← γλ·z + φ/σ².</summary>
    private void Follow(in FeatureVector here, double variance)
    {
        if (IsOpen)
        {
            Trace.Scale(Settings.Decay);
        }

        Trace.Add(here, 1 / variance);
    }
}
