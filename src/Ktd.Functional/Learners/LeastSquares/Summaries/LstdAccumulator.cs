namespace Ktd.Functional;

/// <summary>
/// The sums of LSTD(λ), as Σ(h, r)·zᵀ: the transpose of A, with bᵀ as its last row. So a sparse h touches few rows,
/// however dense the eligibility trace z is.
/// </summary>
internal sealed class LstdAccumulator(SummarySettings settings, bool isSparse) : Accumulator(settings, isSparse)
{
    private readonly TraceDecay decay = new(settings.Discount, settings.Lambda);

    protected override void AddByStep(BellmanRow row)
    {
        Follow(row);
        if (!IsMuted)
        {
            Scratch.Add(row.Features, 1);
            Scratch.Add(row.NextFeatures, -row.Discount);
            Scratch.AddToLast(row.Reward);
            Added.AddProduct(Scratch, 1, Trace);
            Scratch.Clear();
        }

        Keep(row);
    }

    /// <remarks>At λ = 1, this step's φ·zᵀ and the previous step's −γ·φ′·zᵀ leave only φ·φᵀ/σ².</remarks>
    protected override void AddByReturns(BellmanRow row)
    {
        Follow(row);
        if (!IsMuted)
        {
            Added.AddSquare(row.Features, 1 / row.Variance, Scratch);
            Added.AddToRow(Settings.Dimension, row.Reward, Trace.Values);
        }

        Keep(row);
    }

    protected override void CutReturns(in FeatureVector last)
    {
        if (!IsMuted)
        {
            Scratch.Add(last, 1);
            Removed.AddProduct(Scratch, decay.Discount, Trace);
            Scratch.Clear();
        }
    }

    /// <summary>z ← γλ·z + φ/σ².</summary>
    private void Follow(BellmanRow row)
    {
        if (IsOpen)
        {
            Trace.Scale(decay.Factor);
        }

        Trace.Add(row.Features, 1 / row.Variance);
    }

    private void Keep(BellmanRow row)
    {
        if (row.Discount != decay.Discount)
        {
            Trace.Scale(decay.RescaleAfter(row.Discount));
        }
    }
}
