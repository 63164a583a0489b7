using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>What a memory keeps of the rewards. The numbers are part of the snapshot format.</summary>
internal enum PastRewards
{
    None = 0,

    /// <summary>Their running means.</summary>
    Means = 1,

    /// <summary>Most are 0, so it also keeps how often and how lately one was not.</summary>
    Events = 2,
}

/// <summary>Which numbers a memory adds to a state.</summary>
/// <param name="Spec">The half-lives.</param>
/// <param name="Width">How many numbers a state has of its own.</param>
/// <param name="Averaged">Which of them get running means, in order.</param>
/// <param name="Rewards">What is kept of the rewards.</param>
/// <param name="HasAge">Whether the age is added, and for events the other numbers that never fade.</param>
internal sealed record MemoryPlan(MemorySpec Spec, int Width, Items<int> Averaged, PastRewards Rewards, bool HasAge)
{
    /// <summary>How many added numbers come before the running means.</summary>
    public int Counters => CounterNames.Length;

    /// <summary>The means for each half-life: of the averaged numbers, then of the reward, and then of being active.</summary>
    public int MeansPerHalfLife => Averaged.Count + Rewards switch { PastRewards.None => 0, PastRewards.Means => 1, _ => 2 };

    public bool IsForSeries => Counters == 0;

    public int Added => Counters + (Spec.HalfLives.Length * MeansPerHalfLife);

    private string[] CounterNames => (Rewards, HasAge) switch
    {
        (PastRewards.Events, _) => Activity.Names(HasAge),
        (_, true) => ["episode age"],
        _ => [],
    };

    /// <summary>The names of the added numbers, given those of a state's own.</summary>
    public IEnumerable<string> Names(IReadOnlyList<string> own)
    {
        var averaged = Averaged.All.Select(cell => own[cell]).Concat(["past reward", "activity"]).Take(MeansPerHalfLife).ToList();
        var means = Spec.HalfLives.SelectMany(halfLife => averaged.Select(name => Invariant($"{name}~{halfLife}")));
        return [.. CounterNames, .. means];
    }
}
