using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// A fold over one episode's steps that keeps its age and running means, so that a state can be extended with its past. A step enters
/// the memory only once its state has been extended, so no state holds its own reward or anything later. Compared by value.
/// </summary>
public sealed class EpisodeMemory : Reducer<MemoryState, TimeStep<double[]>>, IEquatable<EpisodeMemory>
{
    // For each half-life, what a weight is multiplied by at each step.
    private readonly double[] fades;
    private readonly int added;

    internal EpisodeMemory(MemoryPlan plan)
    {
        Plan = plan;
        added = plan.Added;
        fades = [.. plan.Spec.HalfLives.Select(halfLife => Math.Pow(0.5, 1 / halfLife))];
        Initial = new(default, new RunningMean[fades.Length * plan.MeansPerHalfLife]);
    }

    /// <inheritdoc/>
    public override MemoryState Initial { get; }

    /// <summary>How many numbers an extended state has.</summary>
    public int Length => Plan.Width + added;

    internal MemoryPlan Plan { get; }

    /// <summary>Adds the age, and then for each half-life the running means of a state's numbers and of the past rewards.</summary>
    /// <param name="numbers">How many numbers a state has.</param>
    /// <param name="halfLives">In steps.</param>
    public static EpisodeMemory Of(int numbers, params IReadOnlyList<double> halfLives) => Keeping(PastRewards.Means, numbers, halfLives);

    /// <summary>For periods of which most earn 0, such as a customer's weeks. It also adds how often and how lately one did not.</summary>
    /// <inheritdoc cref="Of" path="/param"/>
    public static EpisodeMemory OfEvents(int numbers, params IReadOnlyList<double> halfLives) =>
        Keeping(PastRewards.Events, numbers, halfLives);

    /// <summary>The memory after a step, which is empty again if that ends its episode. A number that is NaN is missing.</summary>
    public override MemoryState Step(MemoryState state, TimeStep<double[]> input)
    {
        Check(state, input.State);
        Schema.CheckReward(input.Reward);
        return input.Ending == Ending.Continuing ? After(state, input.State, input.Reward) : Initial;
    }

    /// <inheritdoc/>
    public override MemoryState EndEpisode(MemoryState state) => Initial;

    /// <summary>A state's numbers, followed by what is remembered. The running means take in these numbers too.</summary>
    /// <param name="past">The memory of the steps before this state.</param>
    /// <param name="numbers">The state.</param>
    public double[] Extend(MemoryState past, double[] numbers)
    {
        Check(past, numbers);
        return Extended(past, numbers);
    }

    /// <inheritdoc/>
    public bool Equals(EpisodeMemory? other) => Plan == other?.Plan;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as EpisodeMemory);

    /// <inheritdoc/>
    public override int GetHashCode() => Plan.GetHashCode();

    /// <summary><see cref="Step"/> within an episode, without its checks. A reward that is not known is NaN.</summary>
    internal MemoryState After(MemoryState past, double[] numbers, double reward)
    {
        var means = new RunningMean[past.Means.Count];
        var next = 0;
        void Add(double value, double fade)
        {
            means[next] = past.Means[next].With(value, fade);
            next++;
        }

        foreach (var fade in fades)
        {
            foreach (var cell in Plan.Averaged.All)
            {
                Add(numbers[cell], fade);
            }

            if (Plan.Rewards != PastRewards.None)
            {
                Add(reward, fade);
            }

            if (Plan.Rewards == PastRewards.Events)
            {
                Add(past.Activity.IsActive(reward) ? 1 : 0, fade);
            }
        }

        return new(past.Activity.With(reward), means);
    }

    internal Observation Extended(MemoryState past, Observation state) =>
        new(ImmutableCollectionsMarshal.AsImmutableArray(Extended(past, state.NumberCells)), state.Texts);

    internal override void Describe(IDescription description)
    {
        description.Add("memory", Plan.Spec);
        description.Add("memory of numbers", FormattableString.Invariant($"[{string.Join(' ', Plan.Averaged.All)}] of {Plan.Width}"));
        description.Add("memory of rewards", Plan.Rewards);
        description.Add("memory of age", Plan.HasAge);
    }

    private static EpisodeMemory Keeping(PastRewards rewards, int numbers, IReadOnlyList<double> halfLives) =>
        numbers is >= 0 and <= Schema.MaxColumns
            ? new(new(MemorySpec.Of(halfLives), numbers, Enumerable.Range(0, numbers).ToArray(), rewards, HasAge: true))
            : throw Fail.Setting($"A state has from 0 to {Schema.MaxColumns} numbers, not {numbers}.");

    private double[] Extended(MemoryState past, double[] numbers)
    {
        var extended = new List<double>(Length);
        extended.AddRange(numbers.AsSpan(0, Plan.Width));
        if (Plan.Rewards == PastRewards.Events)
        {
            past.Activity.AddTo(extended, Plan.HasAge);
        }
        else if (Plan.HasAge)
        {
            extended.Add(past.Age);
        }

        var perHalfLife = Plan.MeansPerHalfLife;
        var averaged = Plan.Averaged.All;
        for (var k = 0; k < fades.Length; k++)
        {
            var means = past.Means.All.AsSpan(k * perHalfLife, perHalfLife);
            for (var i = 0; i < averaged.Length; i++)
            {
                extended.Add(means[i].With(numbers[averaged[i]], fades[k]).Value);
            }

            // Before its first event, a record had none.
            foreach (var earned in means[averaged.Length..])
            {
                extended.Add(Plan.Rewards == PastRewards.Events ? earned.FromZero(fades[k]) : earned.Mean);
            }
        }

        return [.. extended];
    }

    private void Check(MemoryState past, double[] numbers)
    {
        if (past.Means.Count != Initial.Means.Count)
        {
            throw Fail.Dimension($"The past has {past.Means.Count} running means, but this memory keeps {Initial.Means.Count}.");
        }

        if (numbers?.Length != Plan.Width)
        {
            throw Fail.Dimension($"The state has {numbers?.Length ?? 0} numbers, but the memory is for {Plan.Width}.");
        }

        if (Array.FindIndex(numbers, number => Math.Abs(number) > 1e30) is >= 0 and var bad)
        {
            throw Fail.NonFinite($"Number {bad} of the state is {numbers[bad]}; it must be finite (up to 1e30).");
        }
    }
}
