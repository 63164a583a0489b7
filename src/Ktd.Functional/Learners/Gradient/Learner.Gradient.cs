namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>TD(λ) (eq. 10 and 17): e ← γλ·e + ∇V(s), θ ← θ + α·δ·e. If it diverges, that is an error.</summary>
    /// <param name="model">The value function.</param>
    /// <param name="options">The settings.</param>
    /// <param name="lambda">The decay of the eligibility trace. Above 0, each episode's transitions must come in order.</param>
    /// <param name="gradient">∇V. Without it, features are their own gradient and other models take central differences.</param>
    public static ValueLearner<TdState, TObservation> Td<TObservation>(
        Model<TObservation> model, TdOptions options, double lambda = 0, GradientFunction<TObservation>? gradient = null) =>
        new ValueBaseline<TdState, TObservation>(model, Direct("TD", model, Chain.OfStates<TObservation>(), options, lambda, gradient));

    /// <summary>SARSA(λ) (eq. 11 and 17): <see cref="Td"/> on state-action pairs. Each transition needs its next action.</summary>
    public static ActionLearner<TdState, TObservation, TAction> Sarsa<TObservation, TAction>(
        ActionModel<TObservation, TAction> model,
        TdOptions options,
        double lambda = 0,
        GradientFunction<(TObservation, TAction)>? gradient = null) =>
        new ActionBaseline<TdState, TObservation, TAction>(
            model, Direct("SARSA", model.Pairs, Chain.OfActionsTaken<TObservation, TAction>(), options, lambda, gradient));

    /// <summary>Q-learning (eq. 12 and 16): θ ← θ + α·(r + γ·max Q(s′, b) − Q(s, a))·∇Q(s, a), with ∇Q as in <see cref="Td"/>.</summary>
    public static ActionLearner<TdState, TObservation, TAction> QLearning<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, TdOptions options, GradientFunction<(TObservation, TAction)>? gradient = null) =>
        new ActionBaseline<TdState, TObservation, TAction>(
            model, Direct("Q-learning", model.Pairs, Chain.OfBestActions(model, options.Discount), options, 0, gradient));

    /// <summary>
    /// Residual gradient (eq. 18): θ ← θ + α·δ·(∇V(s) − γ·∇V(s′)), with the gradient as in <see cref="Td"/>. Stable at a
    /// small enough rate, and biased as KTD is when transitions are stochastic.
    /// </summary>
    public static ValueLearner<TdState, TObservation> ResidualGradient<TObservation>(
        Model<TObservation> model, TdOptions options, GradientFunction<TObservation>? gradient = null) =>
        new ValueBaseline<TdState, TObservation>(model, new(
            options.InitialFor(model),
            () => new ResidualUpdate<TObservation>(model, options, gradient),
            options.DescriptionOf("residual gradient", 0)));

    private static BaselineEngine<TdState, TInput> Direct<TNode, TInput>(
        string name, Model<TNode> model, Chain<TNode, TInput> chain, TdOptions options, double lambda, GradientFunction<TNode>? gradient)
    {
        Require.Fraction(lambda, "trace decay λ");
        return new(
            options.InitialFor(model),
            () => new DirectUpdate<TNode, TInput>(model, chain, options, lambda, gradient),
            options.DescriptionOf(name, lambda));
    }
}
