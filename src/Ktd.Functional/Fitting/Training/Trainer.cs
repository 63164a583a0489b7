namespace Ktd.Functional;

/// <summary>All that defines a learner: resolved options, a basis, and the unit of a network's output (1 for linear features).</summary>
internal sealed record Blueprint(FitOptions Options, Basis Basis, double Unit = 1);

/// <summary>
/// The learner of a <see cref="Blueprint"/>. Values are m + unit·g(θ), so the learner sees each reward less (1 − γ)·m,
/// in that unit: then any learner can have a prior mean, and a state with no features takes it.
/// </summary>
internal sealed class Trainer
{
    private readonly Lazy<(Course Course, Estimator? Estimate)> learner;

    public Trainer(Blueprint blueprint)
    {
        Blueprint = blueprint;
        States = blueprint.Basis.ToModel(Options.Seed);
        Actions = blueprint.Basis.Actions.Count > 0 ? States.PerAction(blueprint.Basis.Actions.All) : null;
        learner = new(Create);
    }

    private delegate Estimate Estimator(KalmanState learned, Observation state, string? action);

    public Blueprint Blueprint { get; }

    public FitOptions Options => Blueprint.Options;

    public Course Course => learner.Value.Course;

    public int ParameterCount => (int)Blueprint.Basis.Size;

    public Model<Observation> States { get; }

    public ActionModel<Observation, string>? Actions { get; }

    public double Offset => Options.PriorMean ?? 0;

    /// <summary>LSTD and LSPI hold several full matrices.</summary>
    public static int LimitOf(Algorithm algorithm) => algorithm.IsLeastSquares() ? 5000 : Require.MaxParameters;

    public static double[] Parameters(ISavable state) => state switch
    {
        KalmanState kalman => kalman.Belief.Means,
        LspiState lspi => [.. lspi.Parameters],
        LstdState lstd => lstd.Theta,
        _ => ((TdState)state).Theta,
    };

    /// <summary>The mean and deviation of the model's output under a Kalman learner's belief.</summary>
    public Estimate Estimate(KalmanState learned, Observation state, string? action) => learner.Value.Estimate!(learned, state, action);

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
        var rate = LearningRate.Decaying(Options.LearningRate ?? 1, Math.Max(1000, 100 * ParameterCount));
        var gradient = new TdOptions { Discount = Options.Discount, LearningRate = rate };
        var isSummable = States is Features<Observation> && !Options.Drifts && !Options.Algorithm.Maximises() && !Options.Algorithm.IsFixedPoint();
        return Options.Algorithm switch
        {
            Algorithm.KtdV or Algorithm.Gptd => OfStates(Learner.KtdV(States, kalman)),
            Algorithm.XktdV => OfStates(Learner.XktdV(States, kalman, lambda)),
            Algorithm.McGptd => OfStates(Learner.XktdV(States, kalman)),
            Algorithm.FixedPointV => OfStates(Learner.FixedPointV((Features<Observation>)States, kalman)),
            Algorithm.KtdSarsa => OfActions(Learner.KtdSarsa(Actions!, kalman)),
            Algorithm.XktdSarsa => OfActions(Learner.XktdSarsa(Actions!, kalman, lambda)),
            Algorithm.KtdQ => OfActions(Learner.KtdQ(Actions!, kalman)),
            Algorithm.FixedPointQ => OfActions(Learner.FixedPointQ((ActionFeatures<Observation, string>)Actions!, kalman)),
            Algorithm.Lstd => OfLstd(Learner.Lstd((Features<Observation>)States, squares, lambda)),
            Algorithm.LstdSarsa => OfLstdSarsa(Learner.LstdSarsa((ActionFeatures<Observation, string>)Actions!, squares, lambda)),
            Algorithm.Lspi => (Over(Learner.Lspi((ActionFeatures<Observation, string>)Actions!, squares)), null),
            Algorithm.Td => (Over(Learner.Td(States, gradient, lambda)), null),
            Algorithm.ResidualGradient => (Over(Learner.ResidualGradient(States, gradient)), null),
            Algorithm.Sarsa => (Over(Learner.Sarsa(Actions!, gradient, lambda)), null),
            _ => (Over(Learner.QLearning(Actions!, gradient)), null),
        };

        (Course, Estimator?) OfStates(KalmanLearner<Observation> filter) =>
            (Over(filter, isSummable ? filter.Summariser() : null), (learned, state, _) => filter.Estimate(learned, state));

        (Course, Estimator?) OfActions(KalmanLearner<Observation, string> filter) =>
            (Over(filter, isSummable ? filter.Summariser() : null), (learned, state, action) => filter.Estimate(learned, state, action!));

        (Course, Estimator?) OfLstd(ValueLearner<LstdState, Observation> lstd) => (Over(lstd, lstd.Summariser()), null);

        (Course, Estimator?) OfLstdSarsa(ActionLearner<LstdState, Observation, string> lstd) => (Over(lstd, lstd.Summariser()), null);
    }

    private Course<TState, Transition<Observation>> Over<TState>(
        Reducer<TState, Transition<Observation>> reducer, Summariser<TState, Transition<Observation>>? summariser = null)
        where TState : class, ISavable =>
        new(reducer, log => StepCursor.Sequence(() => new WithoutActionsCursor(StepCursor.Over(Rescaled(log)))), summariser, ParameterCount);

    private Course<TState, LoggedStep> Over<TState>(Reducer<TState, LoggedStep> reducer, Summariser<TState, LoggedStep>? summariser = null)
        where TState : class, ISavable =>
        new(reducer, log => Rescaled(Options.Algorithm.NeedsNextAction() ? TransitionLog.WithNextActions(log) : log), summariser, ParameterCount);

    private IEnumerable<LoggedStep> Rescaled(IEnumerable<LoggedStep> log) => Offset == 0 && Blueprint.Unit == 1 ? log : log.Select(step => step with
    {
        Reward = (step.Reward - (Offset * (1 - step.Ending.Discount(Options.Discount)))) / Blueprint.Unit,
        NoiseVariance = step.NoiseVariance / (Blueprint.Unit * Blueprint.Unit),
    });
}
