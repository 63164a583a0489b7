namespace Ktd.Functional;

/// <summary>All that defines a learner: resolved options, a basis, and the unit of a network's output (1 for linear features).</summary>
internal sealed record Blueprint(FitOptions Options, Basis Basis, double Unit = 1);

/// <summary>
/// The learner of a <see cref="Blueprint"/>. Values are m + unit·g(θ), so the learner sees each reward less (1 − γ)·m,
/// in that unit: then any learner can have a prior mean, and a state with no features takes it.
/// </summary>
internal sealed class Trainer
{
    private readonly Model<Observation> states;
    private readonly ActionModel<Observation, string>? actions;
    private readonly Lazy<(Course Course, Estimator? Estimate)> learner;

    public Trainer(Blueprint blueprint)
    {
        Blueprint = blueprint;
        states = blueprint.Basis.ToModel(Options.Seed);
        actions = blueprint.Basis.Actions.Count > 0 ? states.PerAction(blueprint.Basis.Actions.All) : null;
        learner = new(Create);
    }

    private delegate Estimate Estimator(KalmanState learned, Observation state, string? action);

    public Blueprint Blueprint { get; }

    public FitOptions Options => Blueprint.Options;

    public Course Course => learner.Value.Course;

    public int ParameterCount => (int)Blueprint.Basis.Size;

    private double Offset => Options.PriorMean ?? 0;

    /// <summary>LSTD and LSPI hold several full matrices.</summary>
    public static int LimitOf(Algorithm algorithm) => algorithm.IsLeastSquares() ? 5000 : Require.MaxParameters;

    public static double[] Parameters(ISavable state) => state switch
    {
        KalmanState kalman => kalman.Belief.Means,
        LspiState lspi => [.. lspi.Parameters],
        LstdState lstd => lstd.Theta,
        _ => ((TdState)state).Theta,
    };

    /// <summary>V(s), or Q(s, a). Without an action, it is the best one's Q.</summary>
    public double Value(double[] parameters, Observation state, string? action) =>
        Offset + (Blueprint.Unit * (actions is null ? states.Evaluate(parameters, state)
            : action is null ? actions.Best(parameters, state).Value
            : actions.Pairs.Evaluate(parameters, (state, action))));

    /// <summary>The value that the learner's own Bellman equation gives to where a transition led.</summary>
    public double NextValue(double[] parameters, in LoggedStep step) =>
        step.Ending == Ending.Terminated ? 0 : Value(parameters, step.NextState, Options.Algorithm.NeedsNextAction() && step.HasNextAction ? step.NextAction : null);

    public string? BestAction(double[] parameters, Observation state) => actions?.Best(parameters, state).Action;

    /// <summary>The learner's own variance of a value, if it keeps one.</summary>
    public double? Variance(ISavable learned, Observation state, string? action)
    {
        if (learned is KalmanState kalman)
        {
            return Math.Pow(Blueprint.Unit * learner.Value.Estimate!(kalman, state, action).Std, 2);
        }

        if (learned is not LstdState lstd)
        {
            return null;
        }

        var features = (Features<Observation>)states;
        var buffer = features.Buffers.Take();
        var vector = buffer.Load(state);
        var variance = 0.0;
        for (var k = 0; k < vector.Values.Length; k++)
        {
            variance += vector.Values[k] * vector.Dot(lstd.Inverse.AsSpan(vector.IndexOf(k) * ParameterCount, ParameterCount));
        }

        features.Buffers.Return(buffer);

        // LSTD's matrix need not be definite.
        return variance >= 0 ? variance : null;
    }

    private (Course, Estimator?) Create()
    {
        var (lambda, noise) = (Options.Lambda ?? 0, (Options.NoiseVariance ?? 1) / (Blueprint.Unit * Blueprint.Unit));
        var kalman = new KtdOptions
        {
            Discount = Options.Discount,
            PriorVariance = Options.PriorVariance ?? 1,
            NoiseVariance = noise,
            ProcessNoise = ProcessNoise.Additive(Options.ProcessNoise ?? 0).WithEta(Options.Eta ?? 0),
            Transform = Options.Transform ?? UnscentedTransform.Default,
        };
        var squares = new LstdOptions { Discount = Options.Discount, PriorVariance = kalman.PriorVariance, NoiseVariance = noise };
        var gradient = new TdOptions { Discount = Options.Discount, Rate = LearningRate.Decaying(Options.LearningRate ?? 1, Math.Max(1000, 100 * ParameterCount)) };
        var isSummable = states is Features<Observation> && !Options.Drifts && !Options.Algorithm.Maximises() && !Options.Algorithm.IsFixedPoint();
        return Options.Algorithm switch
        {
            Algorithm.KtdV or Algorithm.Gptd => OfStates(Learner.KtdV(states, kalman)),
            Algorithm.XktdV => OfStates(Learner.XktdV(states, kalman, lambda)),
            Algorithm.McGptd => OfStates(Learner.XktdV(states, kalman)),
            Algorithm.FixedPointV => OfStates(Learner.FixedPointV((Features<Observation>)states, kalman)),
            Algorithm.KtdSarsa => OfActions(Learner.KtdSarsa(actions!, kalman)),
            Algorithm.XktdSarsa => OfActions(Learner.XktdSarsa(actions!, kalman, lambda)),
            Algorithm.KtdQ => OfActions(Learner.KtdQ(actions!, kalman)),
            Algorithm.FixedPointQ => OfActions(Learner.FixedPointQ((ActionFeatures<Observation, string>)actions!, kalman)),
            Algorithm.Lstd => OfLstd(Learner.Lstd((Features<Observation>)states, squares, lambda)),
            Algorithm.Lspi => (Over(Learner.Lspi((ActionFeatures<Observation, string>)actions!, squares)), null),
            Algorithm.Td => (Over(Learner.Td(states, gradient, lambda)), null),
            Algorithm.ResidualGradient => (Over(Learner.ResidualGradient(states, gradient)), null),
            Algorithm.Sarsa => (Over(Learner.Sarsa(actions!, gradient, lambda)), null),
            _ => (Over(Learner.QLearning(actions!, gradient)), null),
        };

        (Course, Estimator?) OfStates(KalmanLearner<Observation> filter) =>
            (Over(filter, isSummable ? filter.Summariser() : null), (learned, state, _) => filter.Estimate(learned, state));

        (Course, Estimator?) OfActions(KalmanLearner<Observation, string> filter) =>
            (Over(filter, isSummable ? filter.Summariser() : null), (learned, state, action) => filter.Estimate(learned, state, action!));

        (Course, Estimator?) OfLstd(ValueLearner<LstdState, Observation> lstd) => (Over(lstd, lstd.Summariser()), null);
    }

    private Course<TState, Transition<Observation>> Over<TState>(
        Reducer<TState, Transition<Observation>> reducer, Summariser<TState, Transition<Observation>>? summariser = null)
        where TState : class, ISavable =>
        new(reducer, log => log.Select(step => Rescaled(step).WithoutActions()), summariser, ParameterCount);

    private Course<TState, LoggedStep> Over<TState>(Reducer<TState, LoggedStep> reducer, Summariser<TState, LoggedStep>? summariser = null)
        where TState : class, ISavable =>
        new(reducer, log => (Options.Algorithm.NeedsNextAction() ? TransitionLog.WithNextActions(log) : log).Select(step => Rescaled(step)), summariser, ParameterCount);

    private LoggedStep Rescaled(in LoggedStep step) => Offset == 0 && Blueprint.Unit == 1 ? step : step with
    {
        Reward = (step.Reward - (Offset * (1 - step.Ending.Discount(Options.Discount)))) / Blueprint.Unit,
        NoiseVariance = step.NoiseVariance / (Blueprint.Unit * Blueprint.Unit),
    };
}
