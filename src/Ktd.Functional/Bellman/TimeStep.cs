namespace Ktd.Functional;

/// <summary>One row of a log that has no next state: that is in the following row.</summary>
/// <param name="State">Where the process was.</param>
/// <param name="Reward">What it earned from there.</param>
/// <param name="Ending">If terminated, nothing follows. If truncated, the record stops but the process goes on.</param>
public readonly record struct TimeStep<TObservation>(TObservation State, double Reward, Ending Ending = Ending.Continuing)
{
    internal TimeStep<TObservation, TAction> WithAction<TAction>(TAction action) => new(State, action, Reward, Ending);
}

/// <summary>One row of a log with actions that has no next state: that is in the following row.</summary>
/// <param name="State">Where the process was.</param>
/// <param name="Action">What was done there.</param>
/// <param name="Reward">What that earned.</param>
/// <param name="Ending">If terminated, nothing follows. If truncated, the record stops but the process goes on.</param>
public readonly record struct TimeStep<TObservation, TAction>(
    TObservation State, TAction Action, double Reward, Ending Ending = Ending.Continuing);
