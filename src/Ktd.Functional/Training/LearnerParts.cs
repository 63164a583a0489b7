namespace Ktd.Functional;

/// <summary>What a line of the <see cref="AlgorithmTable"/> makes its learner from, and the ways to run one over logs.</summary>
internal sealed class LearnerParts(ValueModel model)
{
    private readonly FitPlan plan = model.Plan;

    public Model<Observation> States => model.States;

    public Features<Observation> Features => (Features<Observation>)States;

    public ActionModel<Observation, string> Actions => model.Actions!;

    public ActionFeatures<Observation, string> ActionFeatures => (ActionFeatures<Observation, string>)Actions;

    public double Lambda => plan.Lambda;

    public KtdOptions Kalman => new()
    {
        Discount = plan.Discount,
        PriorVariance = plan.PriorVariance,
        NoiseVariance = Noise,
        ProcessNoise = ProcessNoise.Additive(plan.ProcessNoise).WithEta(plan.Eta),
        Transform = plan.Transform,
    };

    public LstdOptions Lstd => new() { Discount = plan.Discount, PriorVariance = plan.PriorVariance, NoiseVariance = Noise };

    public TdOptions Gradient => new()
    {
        Discount = plan.Discount,
        LearningRate = LearningRate.Decaying(plan.LearningRate, Math.Max(1000, 100 * model.ParameterCount)),
    };

    private double Noise => plan.NoiseVariance / (plan.Unit * plan.Unit);

    public LogLearner Run(KalmanLearner<Observation> filter) =>
        new ReducerLearner<KalmanState, Transition<Observation>>(model, filter, OfStates)
        {
            Summariser = plan.IsSummable ? filter.Summariser() : null,
            Estimator = (learned, state, _) => filter.Estimate(learned, state),
        };

    public LogLearner Run(KalmanLearner<Observation, string> filter) =>
        new ReducerLearner<KalmanState, LoggedStep>(model, filter, OfActions)
        {
            Summariser = plan.IsSummable ? filter.Summariser() : null,
            Estimator = filter.Estimate,
        };

    public LogLearner Run(ValueLearner<LstdState, Observation> lstd) =>
        new ReducerLearner<LstdState, Transition<Observation>>(model, lstd, OfStates) { Summariser = lstd.Summariser() };

    public LogLearner Run(ActionLearner<LstdState, Observation, string> lstd) =>
        new ReducerLearner<LstdState, LoggedStep>(model, lstd, OfActions) { Summariser = lstd.Summariser() };

    public LogLearner Run<TState>(Reducer<TState, Transition<Observation>> reducer)
        where TState : class, ISavable => new ReducerLearner<TState, Transition<Observation>>(model, reducer, OfStates);

    public LogLearner Run<TState>(Reducer<TState, LoggedStep> reducer)
        where TState : class, ISavable => new ReducerLearner<TState, LoggedStep>(model, reducer, OfActions);

    private IEnumerable<Transition<Observation>> OfStates(IEnumerable<LoggedStep> log) =>
        StepCursor.Sequence(() => new WithoutActionsCursor(StepCursor.Over(model.Rescaled(log))));

    private IEnumerable<LoggedStep> OfActions(IEnumerable<LoggedStep> log) =>
        model.Rescaled(plan.Algorithm.NeedsNextAction ? TransitionLog.WithNextActions(log) : log);
}
