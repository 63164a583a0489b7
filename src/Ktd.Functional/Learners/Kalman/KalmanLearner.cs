namespace Ktd.Functional;

/// <summary>A Kalman learner of state values, which also says how sure it is. Make one with <see cref="Learner"/>.</summary>
public sealed class KalmanLearner<TObservation> : ValueLearner<KalmanState, TObservation>, ISharable<KalmanState, Transition<TObservation>>
{
    internal KalmanLearner(Model<TObservation> model, KalmanSettings settings, Func<KalmanUpdate<Transition<TObservation>>> createUpdate)
    {
        Model = model;
        Engine = new(model, settings, createUpdate);
    }

    /// <summary>The value function.</summary>
    public Model<TObservation> Model { get; }

    /// <summary>The settings that it was made with.</summary>
    public KtdOptions Options => Engine.Settings.Options;

    /// <inheritdoc/>
    public override KalmanState Initial => Engine.Initial;

    internal KalmanEngine<TObservation, Transition<TObservation>> Engine { get; }

    /// <inheritdoc/>
    public override KalmanState Step(KalmanState state, Transition<TObservation> input) => StepInWorkspace(state, input);

    /// <inheritdoc/>
    public override KalmanState EndEpisode(KalmanState state) => state.EndEpisode();

    /// <inheritdoc/>
    public override double Value(KalmanState state, TObservation observation) => Model.Evaluate(state.Belief.Means, observation);

    /// <summary>The mean and standard deviation of V(s) under the belief (eq. 145).</summary>
    public Estimate Estimate(KalmanState state, TObservation observation) => Engine.Estimate(state, observation);

    internal override Workspace<KalmanState, Transition<TObservation>> Open(KalmanState state) => Engine.Open(state);

    internal override void Describe(IDescription description)
    {
        Engine.Settings.Describe(description);
        LearnerModel.Of(Model).Describe(description);
    }

    LearnerModel<Transition<TObservation>> IModelled<Transition<TObservation>>.Modelled => LearnerModel.Of(Model);

    SharedLearner<KalmanState, Transition<TObservation>> ISharable<KalmanState, Transition<TObservation>>.Share() =>
        Engine.Share(Chain.OfStates<TObservation>());
}

/// <summary>A Kalman learner of action values, which also says how sure it is. Make one with <see cref="Learner"/>.</summary>
public sealed class KalmanLearner<TObservation, TAction>
    : ActionLearner<KalmanState, TObservation, TAction>, ISharable<KalmanState, Transition<TObservation, TAction>>
{
    internal KalmanLearner(
        ActionModel<TObservation, TAction> model,
        KalmanSettings settings,
        Func<KalmanUpdate<Transition<TObservation, TAction>>> createUpdate)
        : base(model) => Engine = new(model.Pairs, settings, createUpdate);

    /// <summary>The settings that it was made with.</summary>
    public KtdOptions Options => Engine.Settings.Options;

    /// <inheritdoc/>
    public override KalmanState Initial => Engine.Initial;

    internal KalmanEngine<(TObservation, TAction), Transition<TObservation, TAction>> Engine { get; }

    /// <inheritdoc/>
    public override KalmanState Step(KalmanState state, Transition<TObservation, TAction> input) => StepInWorkspace(state, input);

    /// <inheritdoc/>
    public override KalmanState EndEpisode(KalmanState state) => state.EndEpisode();

    /// <summary>The mean and standard deviation of Q(s, a) under the belief (eq. 145).</summary>
    public Estimate Estimate(KalmanState state, TObservation observation, TAction action) =>
        Engine.Estimate(state, (observation, action));

    internal override Workspace<KalmanState, Transition<TObservation, TAction>> Open(KalmanState state) => Engine.Open(state);

    internal override void Describe(IDescription description)
    {
        Engine.Settings.Describe(description);
        LearnerModel.Of(Model).Describe(description);
    }

    LearnerModel<Transition<TObservation, TAction>> IModelled<Transition<TObservation, TAction>>.Modelled => LearnerModel.Of(Model);

    SharedLearner<KalmanState, Transition<TObservation, TAction>> ISharable<KalmanState, Transition<TObservation, TAction>>.Share() =>
        Engine.Share(Chain.OfActionsTaken<TObservation, TAction>());

    /// <inheritdoc/>
    protected internal override ReadOnlySpan<double> Parameters(KalmanState state) => state.Belief.Means;
}
