namespace Ktd.Functional;

/// <summary>What an <see cref="EpisodeMemory"/> keeps of an episode's steps so far. Immutable, and compared by value.</summary>
public sealed record MemoryState : ISavable
{
    internal MemoryState(Activity activity, RunningMean[] means)
    {
        Activity = activity;
        Means = means;
    }

    /// <summary>How many steps the episode has had.</summary>
    public long Age => Activity.Age;

    internal Activity Activity { get; }

    internal Items<RunningMean> Means { get; }
}
