global using LogRow = Ktd.Functional.LogRow<Ktd.Functional.Observation, string>;

namespace Ktd.Functional;

/// <summary>How much of a transition a row holds.</summary>
internal enum RowKind : byte
{
    /// <summary>A state and its reward. The next state is in the episode's next row.</summary>
    Step,

    /// <summary>A state, its reward and its next state.</summary>
    Transition,

    /// <summary>A state with no reward: the last observation of its episode.</summary>
    Final,

    /// <summary>A row that is left out. The rows on either side of it do not join.</summary>
    Skipped,
}

/// <summary>Where a row came from: which of the sources, from 0, and its line or index there.</summary>
internal readonly record struct RowPlace(int Source, long Line);

/// <summary>One row of a log, not yet joined to its neighbours.</summary>
internal record struct LogRow<TState, TAction>
{
    public RowKind Kind { get; set; }

    public TState State { get; set; }

    public TState NextState { get; set; }

    public TAction Action { get; set; }

    public bool HasAction { get; set; }

    public TAction NextAction { get; set; }

    public bool HasNextAction { get; set; }

    public double Reward { get; set; }

    /// <summary>The ending that the row's own flags give it.</summary>
    public Ending Flag { get; set; }

    /// <summary>The episode's name, or null where episodes have none.</summary>
    public string? Episode { get; set; }

    /// <summary>A number, or for a date the seconds since 1970. A period's time is its start.</summary>
    public double Time { get; set; }

    /// <summary>Orders rows of the same time.</summary>
    public double Tiebreak { get; set; }

    public double? Weight { get; set; }

    /// <summary>The periods that a row with a tenure stands for, or the events that a period sums.</summary>
    public int Count { get; set; }

    /// <summary>Whether the row belongs to its episode's past, but is not to be learned from.</summary>
    public bool IsContext { get; set; }

    /// <summary>How many skipped rows of no known episode came before. Any episode may have lost one of them.</summary>
    public int Gaps { get; set; }

    public RowPlace Place { get; set; }

    public readonly bool HasReward => Kind is RowKind.Step or RowKind.Transition;
}
