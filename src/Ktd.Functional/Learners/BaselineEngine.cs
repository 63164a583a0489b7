namespace Ktd.Functional;

/// <summary>What the baselines' states have in common.</summary>
internal interface IBaselineState<out TState>
{
    double[] Theta { get; }

    double[] Trace { get; }

    /// <summary>This state with another eligibility trace. The two share their other arrays.</summary>
    TState WithTrace(double[] trace);

    /// <summary>This state without its eligibility trace.</summary>
    TState EndEpisode();
}

/// <summary>One baseline's step, in the two phases of a workspace. Owns its scratch space.</summary>
internal abstract class BaselineUpdate<TState, TInput>
{
    /// <summary>Does all that can fail, and writes only to scratch space.</summary>
    public abstract void Prepare(TState state, in TInput transition);

    /// <summary>A copy of the state that <see cref="Commit"/> may overwrite.</summary>
    public abstract TState Copy(TState state);

    public abstract void Commit(TState owned);
}

/// <summary>The part of a baseline that does not depend on whether it has actions.</summary>
internal class BaselineEngine<TState, TInput>(
    TState initial, Func<BaselineUpdate<TState, TInput>> createUpdate, Action<IDescription> describe)
    where TState : IBaselineState<TState>
{
    private readonly Spare<BaselineUpdate<TState, TInput>> updates = new(createUpdate);

    public TState Initial => initial;

    public Workspace<TState, TInput> Open(TState state) => new Run(updates, Checked(state));

    public SharedLearner<TState, TInput> Share() => new(initial, state => new SharedRun(updates, Checked(state)), initial.Theta.Length);

    public void Describe(IDescription description) => describe(description);

    private TState Checked(TState state)
    {
        Require.Length(state.Theta.Length, initial.Theta.Length, "state's parameter vector");
        return state;
    }

    private sealed class Run(Spare<BaselineUpdate<TState, TInput>> updates, TState start) : CopyOnWriteWorkspace<TState, TInput>(start)
    {
        private readonly BaselineUpdate<TState, TInput> update = updates.Take();

        public override void Prepare(in TInput input) => update.Prepare(State, input);

        public override void Commit() => update.Commit(Own());

        protected override TState Copy(TState shared) => update.Copy(shared);

        protected override void Release() => updates.Return(update);
    }

    /// <summary>Each step takes its own episode's eligibility trace, and the state's stays zero.</summary>
    private sealed class SharedRun(Spare<BaselineUpdate<TState, TInput>> updates, TState start)
        : CopyOnWriteWorkspace<TState, Traced<TInput>>(start)
    {
        private readonly BaselineUpdate<TState, TInput> update = updates.Take();
        private TraceSlot? slot;

        public override void Prepare(in Traced<TInput> input)
        {
            slot = input.Slot;
            update.Prepare(slot.Before is { Values: [_, ..] trace } ? State.WithTrace(trace) : State, input.Transition);
        }

        public override void Commit()
        {
            var owned = Own();
            update.Commit(owned);
            if (owned.Trace.AsSpan().ContainsAnyExcept(0.0))
            {
                slot!.After = EpisodeTrace.CopyOf(owned.Trace);
                Array.Clear(owned.Trace);
            }
        }

        protected override TState Copy(TState shared) => update.Copy(shared);

        protected override void Release() => updates.Return(update);
    }
}

internal sealed class ValueBaseline<TState, TObservation>(
    Model<TObservation> model, BaselineEngine<TState, Transition<TObservation>> engine)
    : ValueLearner<TState, TObservation>, ISharable<TState, Transition<TObservation>>
    where TState : IBaselineState<TState>
{
    public Model<TObservation> Model => model;

    public BaselineEngine<TState, Transition<TObservation>> Engine => engine;

    public LearnerModel<Transition<TObservation>> Modelled => LearnerModel.Of(Model);

    public override TState Initial => engine.Initial;

    public override TState Step(TState state, Transition<TObservation> input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => state.EndEpisode();

    public override double Value(TState state, TObservation observation) => model.Evaluate(state.Theta, observation);

    public SharedLearner<TState, Transition<TObservation>> Share() => engine.Share();

    internal override Workspace<TState, Transition<TObservation>> Open(TState state) => engine.Open(state);

    internal override void Describe(IDescription description)
    {
        engine.Describe(description);
        Modelled.Describe(description);
    }
}

internal sealed class ActionBaseline<TState, TObservation, TAction>(
    ActionModel<TObservation, TAction> model, BaselineEngine<TState, Transition<TObservation, TAction>> engine)
    : ActionLearner<TState, TObservation, TAction>(model), ISharable<TState, Transition<TObservation, TAction>>
    where TState : IBaselineState<TState>
{
    public BaselineEngine<TState, Transition<TObservation, TAction>> Engine => engine;

    public LearnerModel<Transition<TObservation, TAction>> Modelled => LearnerModel.Of(Model);

    public override TState Initial => engine.Initial;

    public override TState Step(TState state, Transition<TObservation, TAction> input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => state.EndEpisode();

    public SharedLearner<TState, Transition<TObservation, TAction>> Share() => engine.Share();

    internal override Workspace<TState, Transition<TObservation, TAction>> Open(TState state) => engine.Open(state);

    internal override void Describe(IDescription description)
    {
        engine.Describe(description);
        Modelled.Describe(description);
    }

    protected internal override ReadOnlySpan<double> Parameters(TState state) => state.Theta;
}
