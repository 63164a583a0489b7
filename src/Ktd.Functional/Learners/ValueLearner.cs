namespace Ktd.Functional;

/// <summary>A reducer that learns the value of states.</summary>
public abstract class ValueLearner<TState, TObservation> : Reducer<TState, Transition<TObservation>>
{
    /// <summary>V(s) at the state's best estimate of the parameters.</summary>
    public abstract double Value(TState state, TObservation observation);
}

/// <summary>A reducer that learns the value of actions.</summary>
public abstract class ActionLearner<TState, TObservation, TAction> : Reducer<TState, Transition<TObservation, TAction>>
{
    /// <summary>Creates a learner over a Q-function.</summary>
    protected ActionLearner(ActionModel<TObservation, TAction> model) => Model = model;

    /// <summary>The Q-function, with the legal actions of each state.</summary>
    public ActionModel<TObservation, TAction> Model { get; }

    /// <summary>Q(s, a) at the state's best estimate of the parameters.</summary>
    public double Value(TState state, TObservation observation, TAction action) =>
        Model.Pairs.Evaluate(Parameters(state), (observation, action));

    /// <summary>The legal action with the highest Q; of equals, the first.</summary>
    public TAction BestAction(TState state, TObservation observation) => Model.Best(Parameters(state), observation).Action;

    /// <summary>The state's best estimate of θ.</summary>
    protected internal abstract ReadOnlySpan<double> Parameters(TState state);
}
