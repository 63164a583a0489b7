namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// The fixed-point filter for the action values of a target policy, from any behaviour: it observes
    /// r + γ·Σ π(b|s′)·φ(s′, b)ᵀθ̂ = φ(s, a)ᵀθ + n. Unlike <see cref="LstdQ"/>, it can follow values that drift.
    /// </summary>
    public static KalmanLearner<TObservation, TAction> FixedPointQ<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, TargetPolicy<TObservation, TAction> policy, KtdOptions options)
    {
        var settings = new KalmanSettings(options) { IsFixedPoint = true, DescribeTarget = policy.DescriptionUnder(features) };
        return new(features, settings, () => FixedPoint(features.Pairs, policy.CreateChain(options.Discount), settings));
    }
}
