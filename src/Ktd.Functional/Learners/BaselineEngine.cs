namespace Ktd.Functional;

/// <summary>What the baselines' states have in common.</summary>
internal interface IBaselineState<out TState>
{
    double[] Theta { get; }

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
internal class BaselineEngine<TState, TInput>(TState initial, Func<BaselineUpdate<TState, TInput>> createUpdate)
    where TState : IBaselineState<TState>
{
    private readonly Spare<BaselineUpdate<TState, TInput>> updates = new(createUpdate);

    public TState Initial => initial;

    public Workspace<TState, TInput> Open(TState state)
    {
        Require.Length(state.Theta.Length, initial.Theta.Length, "state's parameter vector");
        return new Run(updates, state);
    }

    private sealed class Run(Spare<BaselineUpdate<TState, TInput>> updates, TState start) : CopyOnWriteWorkspace<TState, TInput>(start)
    {
        private readonly BaselineUpdate<TState, TInput> update = updates.Take();

        public override void Prepare(in TInput input) => update.Prepare(State, input);

        public override void Commit() => update.Commit(Own());

        protected override TState Copy(TState shared) => update.Copy(shared);

        protected override void Release() => updates.Return(update);
    }
}

internal sealed class ValueBaseline<TState, TObservation>(
    Model<TObservation> model, BaselineEngine<TState, Transition<TObservation>> engine)
    : ValueLearner<TState, TObservation>
    where TState : IBaselineState<TState>
{
    public Model<TObservation> Model => model;

    public BaselineEngine<TState, Transition<TObservation>> Engine => engine;

    public override TState Initial => engine.Initial;

    public override TState Step(TState state, Transition<TObservation> input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => state.EndEpisode();

    public override double Value(TState state, TObservation observation) => model.Evaluate(state.Theta, observation);

    internal override Workspace<TState, Transition<TObservation>> Open(TState state) => engine.Open(state);
}

internal sealed class ActionBaseline<TState, TObservation, TAction>(
    ActionModel<TObservation, TAction> model, BaselineEngine<TState, Transition<TObservation, TAction>> engine)
    : ActionLearner<TState, TObservation, TAction>(model)
    where TState : IBaselineState<TState>
{
    public BaselineEngine<TState, Transition<TObservation, TAction>> Engine => engine;

    public override TState Initial => engine.Initial;

    public override TState Step(TState state, Transition<TObservation, TAction> input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => state.EndEpisode();

    internal override Workspace<TState, Transition<TObservation, TAction>> Open(TState state) => engine.Open(state);

    protected internal override ReadOnlySpan<double> Parameters(TState state) => state.Theta;
}
