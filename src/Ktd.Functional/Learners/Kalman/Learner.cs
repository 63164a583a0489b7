namespace Ktd.Functional;

/// <summary>Makes learners. Bad settings raise a <see cref="KtdException"/> here, before any data is read.</summary>
public static partial class Learner
{
    /// <summary>KTD-V (Algorithms 2 and 3): the value of a policy. Biased when transitions are stochastic (Theorem 1).</summary>
    public static KalmanLearner<TObservation> KtdV<TObservation>(Model<TObservation> model, KtdOptions options) =>
        Values(model, new(options));

    /// <summary>XKTD-V (Algorithm 5): the value of a policy under stochastic transitions. It needs each episode in order.</summary>
    /// <param name="model">The value function.</param>
    /// <param name="options">The settings.</param>
    /// <param name="lambda">1 fits whole returns, without bias (Theorem 3); 0 is KTD. Between, it fits the less noisy λ-returns.</param>
    public static KalmanLearner<TObservation> XktdV<TObservation>(Model<TObservation> model, KtdOptions options, double lambda = 1) =>
        Values(model, Coloured(options, lambda));

    /// <summary>KTD-SARSA (Algorithm 3): the action values of the logged policy. Each transition needs its next action.</summary>
    public static KalmanLearner<TObservation, TAction> KtdSarsa<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, KtdOptions options) => Sarsa(model, new(options));

    /// <summary>XKTD-SARSA (Algorithm 5): <see cref="KtdSarsa"/> for stochastic transitions, with λ as in <see cref="XktdV"/>.</summary>
    public static KalmanLearner<TObservation, TAction> XktdSarsa<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, KtdOptions options, double lambda = 1) => Sarsa(model, Coloured(options, lambda));

    /// <summary>
    /// KTD-Q (Algorithm 3): the action values of the best policy, from any behaviour. Biased when transitions are
    /// stochastic, and coloured noise cannot mend that off-policy (§4.3.2).
    /// </summary>
    public static KalmanLearner<TObservation, TAction> KtdQ<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, KtdOptions options)
    {
        var settings = new KalmanSettings(options) { Maximises = true };
        var bestAction = SuccessorRule.BestAction(model);
        return new(model, settings, () => Unscented(model.Pairs, Chain.OfAnyActions<TObservation, TAction>(), bestAction, settings));
    }

    /// <summary>The update that learns the values of a chain: exact for linear features, and by sigma points otherwise.</summary>
    internal static KalmanUpdate<TInput> Evaluation<TNode, TInput>(
        Model<TNode> model, Chain<TNode, TInput> chain, KalmanSettings settings) =>
        model is Features<TNode> features
            ? new LinearUpdate<TInput>(model.ParameterCount, Rows(features, chain, settings.Options), settings)
            : Unscented(model, chain, SuccessorRule.AsLogged, settings);

    private static KalmanSettings Coloured(KtdOptions options, double lambda) => new(options, Require.Fraction(lambda, "trace decay λ"));

    private static KalmanLearner<TObservation> Values<TObservation>(Model<TObservation> model, KalmanSettings settings)
    {
        StateRowReader<TObservation> Reader(Features<TObservation> features) =>
            new(features, settings.Options.Discount, settings.Options.NoiseVariance);

        return new(model, settings, () => model is Features<TObservation> features
            ? new LinearUpdate<Transition<TObservation>>(model.ParameterCount, Reader(features), settings)
            : Unscented(model, Chain.OfStates<TObservation>(), SuccessorRule.AsLogged, settings));
    }

    private static KalmanLearner<TObservation, TAction> Sarsa<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, KalmanSettings settings) =>
        new(model, settings, () => Evaluation(model.Pairs, Chain.OfActionsTaken<TObservation, TAction>(), settings));

    private static RowReader<TNode, TInput> Rows<TNode, TInput>(Features<TNode> features, Chain<TNode, TInput> chain, KtdOptions options) =>
        new(features, chain, options.Discount, options.NoiseVariance);

    private static UnscentedUpdate<TNode, TInput> Unscented<TNode, TInput>(
        Model<TNode> model, Chain<TNode, TInput> chain, SuccessorRule<TNode> successors, KalmanSettings settings) =>
        new(model, chain, successors, settings);
}
