namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>
    /// LSTD for the action values of a target policy, from any behaviour. A step is followed by the policy's expected features,
    /// Σ π(a′|s′)·φ(s′, a′), so it needs no propensities and no next action, and random transitions do not bias it. It has no trace,
    /// which would follow the logged actions. Its <c>Summariser()</c> sums logs in any order.
    /// </summary>
    public static ActionLearner<LstdState, TObservation, TAction> LstdQ<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, TargetPolicy<TObservation, TAction> policy, LstdOptions options) =>
        LstdOverPairs(features, () => policy.CreateChain(options.Discount), options, lambda: 0, policy.DescriptionUnder(features));

    /// <summary>A policy's value of a state, from a learner of its action values: Σ π(a|s)·Q(s, a).</summary>
    public static double ValueUnder<TState, TObservation, TAction>(
        this ActionLearner<TState, TObservation, TAction> learner,
        TargetPolicy<TObservation, TAction> policy,
        TState state,
        TObservation observation) =>
        policy.Required(observation).Sum(choice => choice.Probability * learner.Value(state, observation, choice.Action));
}
