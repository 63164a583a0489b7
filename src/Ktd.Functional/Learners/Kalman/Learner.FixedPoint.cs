namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// The fixed-point Kalman filter (§8.1), which observes r + γ·φ(s′)ᵀθ̂ = φ(s)ᵀθ + n. Stochastic transitions do not
    /// bias it, and it needs no whole episodes. Its values converge very slowly unless process noise lets it forget the
    /// targets that it made from its early estimates: for a log of N transitions, use η = 1/N and replay it 20 times.
    /// </summary>
    public static KalmanLearner<TObservation> FixedPointV<TObservation>(Features<TObservation> features, KtdOptions options)
    {
        var settings = new KalmanSettings(options) { IsFixedPoint = true };
        return new(features, settings, () => FixedPoint(features, Chain.OfStates<TObservation>(), settings));
    }

    /// <summary>
    /// The fixed-point filter with λ-returns as its targets, for a prior from <see cref="Belief.KeptDiagonal(int, double)"/>. It is
    /// TD(λ) with a Kalman gain for each parameter in place of a learning rate. Above 0, each episode's transitions must come in order.
    /// </summary>
    public static KalmanLearner<TObservation> FixedPointV<TObservation>(Features<TObservation> features, KtdOptions options, double lambda)
    {
        if (Require.Fraction(lambda, "trace decay λ") == 0)
        {
            return FixedPointV(features, options);
        }

        FixedPointUpdate<Transition<TObservation>>.RequireDiagonal(options.Prior);
        var settings = new KalmanSettings(options) { IsFixedPoint = true, TargetLambda = lambda };
        return new(features, settings, () => FixedPoint(features, Chain.OfStates<TObservation>(), settings));
    }

    /// <summary>
    /// The fixed-point filter for the action values of the best policy, from any behaviour: it observes
    /// r + γ·max φ(s′, b)ᵀθ̂ = φ(s, a)ᵀθ + n. The choice for online control when transitions are stochastic.
    /// </summary>
    public static KalmanLearner<TObservation, TAction> FixedPointQ<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, KtdOptions options)
    {
        var settings = new KalmanSettings(options) { IsFixedPoint = true };
        return new(features, settings, () => FixedPoint(features.Pairs, Chain.OfBestActions(features, options.Discount), settings));
    }

    private static FixedPointUpdate<TInput> FixedPoint<TNode, TInput>(
        Features<TNode> features, Chain<TNode, TInput> chain, KalmanSettings settings) =>
        new(features.ParameterCount, Rows(features, chain, settings.Options), settings);
}
