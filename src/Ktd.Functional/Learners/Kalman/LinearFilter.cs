using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>Algorithm 2, and Algorithm 5 for linear features: r = (φ(s) − γ·φ(s′))ᵀθ + n.</summary>
internal readonly struct LinearFilter(KalmanSettings settings, FilterScratch scratch)
{
    public FilterScratch Scratch => scratch;

    /// <summary>The part of a step that can fail.</summary>
    public double Error(Belief belief, BellmanRow row)
    {
        var predictedReward = row.Features.Dot(belief.Means) - (row.Discount * row.NextFeatures.Dot(belief.Means));
        return Kalman.Error(row.Reward, predictedReward, belief.Form.Residual, settings.Noise(row.Terms));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Correction Step(Belief belief, BellmanRow row, double error, Belief? spent)
    {
        var predicted = Kalman.Predict(belief, settings.Options.ProcessNoise, scratch);
        return Kalman.Correct(predicted, Observation(row, error), scratch, spent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LinearObservation Observation(BellmanRow row, double error) =>
        new(row.Features, row.NextFeatures, row.Discount, error, settings.Noise(row.Terms));
}
