namespace Ktd.Functional;

/// <summary>One row of a log that has no next state: that is in the following row.</summary>
/// <param name="State">Where the process was.</param>
/// <param name="Reward">What it earned from there.</param>
/// <param name="Ending">If terminated, the reward counts and nothing follows. If truncated, the row only supplies a next state.</param>
public readonly record struct TimeStep<TObservation>(TObservation State, double Reward, Ending Ending = Ending.Continuing)
    : ITimeStep<TimeStep<TObservation>, Transition<TObservation>>
{
    Transition<TObservation> ITimeStep<TimeStep<TObservation>, Transition<TObservation>>.Into(TimeStep<TObservation> next, Ending ending) =>
        new(State, Reward, next.State, ending);
}

/// <summary>One row of a log with actions that has no next state: that is in the following row.</summary>
/// <param name="State">Where the process was.</param>
/// <param name="Action">What was done there.</param>
/// <param name="Reward">What that earned.</param>
/// <param name="Ending">If terminated, the reward counts and nothing follows. If truncated, the row only supplies a next state and action.</param>
public readonly record struct TimeStep<TObservation, TAction>(TObservation State, TAction Action, double Reward, Ending Ending = Ending.Continuing)
    : ITimeStep<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>
{
    Transition<TObservation, TAction> ITimeStep<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>.Into(
        TimeStep<TObservation, TAction> next, Ending ending) =>
        new Transition<TObservation, TAction>(State, Action, Reward, next.State, ending).WithNextAction(next.Action);
}

internal interface ITimeStep<TSelf, TTransition>
{
    Ending Ending { get; }

    TTransition Into(TSelf next, Ending ending);
}
