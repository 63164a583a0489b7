namespace Ktd.Functional;

/// <summary>
/// A pure rule for choosing an action from what a learner knows. Make one with <see cref="Policy"/> or by deriving.
/// A policy holds no state itself, so threads can share it.
/// </summary>
public abstract class Policy<TState, TObservation, TAction>
{
    /// <summary>A legal action, and the source to draw from next. The same arguments always give the same choice.</summary>
    public abstract (TAction Action, RandomSource Next) Choose(TState state, TObservation observation, RandomSource random);
}

/// <summary>Makes policies. They choose among the legal actions of the learner's model, and break ties at random.</summary>
public static class Policy
{
    /// <summary>A policy from a pure function.</summary>
    public static Policy<TState, TObservation, TAction> Create<TState, TObservation, TAction>(
        Func<TState, TObservation, RandomSource, (TAction Action, RandomSource Next)> choose) =>
        new FunctionPolicy<TState, TObservation, TAction>(choose);

    /// <summary>Every legal action is equally likely, whatever has been learned.</summary>
    public static Policy<TState, TObservation, TAction> Uniform<TState, TObservation, TAction>(
        ActionLearner<TState, TObservation, TAction> learner) =>
        Create((TState _, TObservation observation, RandomSource random) =>
        {
            var actions = learner.Model.LegalActions(observation);
            var (index, next) = random.NextInt(actions.Count);
            return (actions[index], next);
        });

    /// <summary>The action with the highest Q.</summary>
    public static Policy<TState, TObservation, TAction> Greedy<TState, TObservation, TAction>(
        ActionLearner<TState, TObservation, TAction> learner) => ByValue(learner, Pick.Highest);

    /// <summary>With probability ε any legal action, the best included; otherwise the one with the highest Q.</summary>
    public static Policy<TState, TObservation, TAction> EpsilonGreedy<TState, TObservation, TAction>(
        ActionLearner<TState, TObservation, TAction> learner, double epsilon)
    {
        Require.Fraction(epsilon, "exploration rate ε");
        var (explore, exploit) = (Uniform(learner), Greedy(learner));
        return Create((TState state, TObservation observation, RandomSource random) =>
        {
            var (draw, next) = random.NextDouble();
            return (draw < epsilon ? explore : exploit).Choose(state, observation, next);
        });
    }

    /// <summary>Each action with probability proportional to exp(Q/<paramref name="temperature"/>), which never overflows.</summary>
    public static Policy<TState, TObservation, TAction> Softmax<TState, TObservation, TAction>(
        ActionLearner<TState, TObservation, TAction> learner, double temperature)
    {
        Require.Positive(temperature, "temperature");
        return ByValue(learner, (values, random) => Pick.Boltzmann(values, temperature, random));
    }

    /// <summary>
    /// Active learning (eq. 146): each action with probability proportional to the deviation of its Q, and all alike
    /// if none has any. It gathers informative transitions for an off-policy learner, and does not seek reward.
    /// </summary>
    public static Policy<KalmanState, TObservation, TAction> Active<TObservation, TAction>(KalmanLearner<TObservation, TAction> learner) =>
        ByEstimate(learner, estimate => estimate.Std, Pick.Proportional);

    /// <summary>The action with the highest mean + k·deviation of Q. A negative k prefers what is well known.</summary>
    /// <param name="learner">The learner whose belief it reads.</param>
    /// <param name="deviations">k, usually from 1 to 3.</param>
    public static Policy<KalmanState, TObservation, TAction> Optimistic<TObservation, TAction>(
        KalmanLearner<TObservation, TAction> learner, double deviations) =>
        Math.Abs(deviations) <= Require.MaxMagnitude
            ? ByEstimate(learner, estimate => estimate.Mean + (deviations * estimate.Std), Pick.Highest)
            : throw Fail.Setting($"The number of deviations must be finite (up to 1e75), but is {deviations}.");

    /// <summary>Thompson sampling: the best action under a fresh draw of θ, so each action as often as the belief holds it best.</summary>
    public static Policy<KalmanState, TObservation, TAction> Thompson<TObservation, TAction>(KalmanLearner<TObservation, TAction> learner)
    {
        var beliefs = new ActionBeliefs<TObservation, TAction>(learner);
        return new ScoringPolicy<KalmanState, TObservation, TAction>(learner.Model, beliefs.Draw, Pick.Highest);
    }

    private static ScoringPolicy<TState, TObservation, TAction> ByValue<TState, TObservation, TAction>(
        ActionLearner<TState, TObservation, TAction> learner, Picker pick) =>
        new(learner.Model, (state, observation, actions, scores, random) =>
        {
            learner.Model.Evaluate(learner.Parameters(state), observation, actions, scores);
            return random;
        }, pick);

    private static ScoringPolicy<KalmanState, TObservation, TAction> ByEstimate<TObservation, TAction>(
        KalmanLearner<TObservation, TAction> learner, Func<Estimate, double> score, Picker pick)
    {
        var beliefs = new ActionBeliefs<TObservation, TAction>(learner);
        return new(learner.Model, (state, observation, actions, scores, random) =>
        {
            beliefs.Score(state, observation, actions, score, scores);
            return random;
        }, pick);
    }
}
