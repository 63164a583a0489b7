namespace Ktd.Functional;

/// <summary>What a row lacks, which only its neighbours can show.</summary>
internal enum RowLack
{
    /// <summary>It has no reward, but its episode goes on.</summary>
    Reward,

    /// <summary>It has no next state in a log that has them, and no flag that ends its episode.</summary>
    NextState,
}

internal readonly record struct RowFault(RowLack Lack, RowPlace Place);

/// <summary>What an <see cref="EpisodeCutter{TState, TAction}"/> must know of its log.</summary>
internal sealed record EpisodeRules
{
    /// <summary>Whether rows name their episodes. If not, only flags and jumps in the state part them.</summary>
    public bool HasNames { get; init; }

    public bool HasNextStates { get; init; }

    public bool HasActions { get; init; }

    /// <summary>How an episode that stops with no flag counts, if the user said. Otherwise it is truncated.</summary>
    public Ending? Ends { get; init; }

    /// <summary>Whether a row that has a reward, but no row after it, becomes a transition to an unknown next state.</summary>
    public bool LastRowsCount { get; init; } = true;

    /// <summary>Whether a log that stops in mid-episode may leave that episode continuing, for a later log to carry on.</summary>
    public bool MayStayOpen { get; init; } = true;

    /// <summary>Whether each step is learned by itself, as if its episode were truncated after it.</summary>
    public bool CutsEachStep { get; init; }

    /// <summary>The discount of a step from one time to another, where steps differ in length.</summary>
    public Func<double, double, double>? Discount { get; init; }

    public bool SkipsBadRows { get; init; }

    /// <summary>The error for a bad row that is not skipped.</summary>
    public Func<RowFault, Exception> Refusal { get; init; } = fault => fault.Lack == RowLack.Reward
        ? Fail.Input($"Row {fault.Place.Line} has no reward, but its episode goes on.")
        : Fail.Input($"Row {fault.Place.Line} has no next state, but its episode did not terminate.");
}
