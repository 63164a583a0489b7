namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>TD(λ) (eq. 10 and 17): e ← γλ·e + ∇V(s), θ ← θ + α·δ·e. It can diverge with a nonlinear model, which is an error.</summary>
    /// <param name="model">The value function.</param>
    /// <param name="options">The settings.</param>
    /// <param name="lambda">The decay of the eligibility trace. Above 0, each episode's transitions must come in order.</param>
    /// <param name="gradient">∇V. Without it, linear features are their own gradient and other models take central differences.</param>
    public static ValueLearner<TdState, TObservation> Td<TObservation>(
        Model<TObservation> model, TdOptions options, double lambda = 0, GradientFunction<TObservation>? gradient = null) =>
        new ValueBaseline<TdState, TObservation>(model, Direct(model, Chain.OfStates<TObservation>(), options, lambda, gradient));

    /// <summary>SARSA(λ) (eq. 11 and 17): <see cref="Td"/> on state-action pairs. Each transition needs its next action.</summary>
    public static ActionLearner<TdState, TObservation, TAction> Sarsa<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, TdOptions options, double lambda = 0, GradientFunction<(TObservation, TAction)>? gradient = null) =>
        new ActionBaseline<TdState, TObservation, TAction>(
            model, Direct(model.Pairs, Chain.OfActionsTaken<TObservation, TAction>(), options, lambda, gradient));

    /// <summary>Q-learning (eq. 12 and 16): θ ← θ + α·(r + γ·max Q(s′, b) − Q(s, a))·∇Q(s, a), with the gradient as in <see cref="Td"/>.</summary>
    public static ActionLearner<TdState, TObservation, TAction> QLearning<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, TdOptions options, GradientFunction<(TObservation, TAction)>? gradient = null) =>
        new ActionBaseline<TdState, TObservation, TAction>(
            model, Direct(model.Pairs, Chain.OfBestActions(model, options.Discount), options, 0, gradient));

    /// <summary>
    /// Residual gradient (eq. 18): θ ← θ + α·δ·(∇V(s) − γ·∇V(s′)), with the gradient as in <see cref="Td"/>. Stable at a
    /// small enough rate, and biased as KTD is when transitions are stochastic.
    /// </summary>
    public static ValueLearner<TdState, TObservation> ResidualGradient<TObservation>(
        Model<TObservation> model, TdOptions options, GradientFunction<TObservation>? gradient = null) =>
        new ValueBaseline<TdState, TObservation>(model, new(options.InitialFor(model), () =>
            new ResidualUpdate<TObservation>(model, options, gradient)));

    /// <summary>
    /// Recursive LSTD(λ) (eq. 19–20): after each transition θ solves (I/v + Σ z·(φ − γφ′)ᵀ)·θ = Σ z·r, where v is the
    /// prior variance and z ← γλ·z + φ/σ². It has no learning rate, and never forgets.
    /// </summary>
    public static ValueLearner<LstdState, TObservation> Lstd<TObservation>(Features<TObservation> features, LstdOptions options, double lambda = 0) =>
        new ValueBaseline<LstdState, TObservation>(features, LeastSquares(features, Chain.OfStates<TObservation>(), options, lambda));

    /// <summary><see cref="Lstd"/> on state-action pairs. Each transition needs its next action.</summary>
    public static ActionLearner<LstdState, TObservation, TAction> LstdSarsa<TObservation, TAction>(
        ActionFeatures<TObservation, TAction> features, LstdOptions options, double lambda = 0) =>
        new ActionBaseline<LstdState, TObservation, TAction>(
            features, LeastSquares(features.Pairs, Chain.OfActionsTaken<TObservation, TAction>(), options, lambda));

    /// <summary>Parametric GPTD (eq. 22–23), which is <see cref="KtdV"/> on linear features without process noise.</summary>
    public static KalmanLearner<TObservation> Gptd<TObservation>(Features<TObservation> features, KtdOptions options) =>
        KtdV(features, Stationary(options, "GPTD", nameof(KtdV)));

    /// <summary>Parametric Monte Carlo GPTD, which is <see cref="XktdV"/> on linear features without process noise.</summary>
    public static KalmanLearner<TObservation> McGptd<TObservation>(Features<TObservation> features, KtdOptions options) =>
        XktdV(features, Stationary(options, "MC-GPTD", nameof(XktdV)));

    private static KtdOptions Stationary(KtdOptions options, string name, string tracker) =>
        options.ProcessNoise == ProcessNoise.None ? options : throw Fail.Setting($"{name} has no process noise. To track a drift, use {tracker}.");

    private static BaselineEngine<TdState, TInput> Direct<TNode, TInput>(
        Model<TNode> model, Chain<TNode, TInput> chain, TdOptions options, double lambda, GradientFunction<TNode>? gradient)
    {
        Require.Fraction(lambda, "trace decay λ");
        return new(options.InitialFor(model), () => new DirectUpdate<TNode, TInput>(model, chain, options, lambda, gradient));
    }

    private static BaselineEngine<LstdState, TInput> LeastSquares<TNode, TInput>(
        Features<TNode> features, Chain<TNode, TInput> chain, LstdOptions options, double lambda)
    {
        options.Check();
        Require.Fraction(lambda, "trace decay λ");
        return new(LstdState.Prior(features.ParameterCount, options.PriorVariance), () => new LstdUpdate<TNode, TInput>(features, chain, options, lambda))
        {
            Lstd = new(options, lambda),
        };
    }
}
