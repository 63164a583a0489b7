namespace Ktd.Functional.Cli;

/// <summary>What a column is for. Each has a flag of the same name.</summary>
internal enum Role
{
    State,
    NextState,
    Reward,
    Action,
    NextAction,
    Episode,
    Terminated,
    Truncated,
    Time,
    Tenure,
    Weight,
}
