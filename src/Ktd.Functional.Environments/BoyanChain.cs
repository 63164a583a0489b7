using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>
/// Boyan's chain (§7.3). From state 12, each step goes down by one or two at a cost of 3. State 1 goes to 0 at a cost of 2,
/// and reaching 0 terminates.
/// </summary>
public sealed class BoyanChain : Simulator<int>
{
    private const int Top = 12;

    private readonly double rewardScale;

    /// <summary>Creates the chain, with every reward multiplied by <paramref name="rewardScale"/>.</summary>
    public BoyanChain(double rewardScale = 1)
    {
        if (!double.IsFinite(rewardScale))
        {
            throw Check.Setting($"The reward scale must be finite, but is {rewardScale}.");
        }

        this.rewardScale = rewardScale;
        TrueParameters = [-24 * rewardScale, -16 * rewardScale, -8 * rewardScale, 0];
    }

    /// <summary>The paper's four features, which peak at states 12, 8, 4 and 0 and interpolate between them.</summary>
    public Features<int> Features { get; } = Functional.Features.Dense<int>(4, (state, features) =>
    {
        Known(state, 0);
        for (var k = 0; k < features.Length; k++)
        {
            features[k] = Math.Max(0, 1 - (Math.Abs(state - (Top - (4 * k))) / 4.0));
        }
    });

    /// <summary>The θ at which <see cref="Features"/> give the exact values for γ = 1.</summary>
    public ImmutableArray<double> TrueParameters { get; }

    /// <inheritdoc/>
    public override (int State, RandomSource Next) Start(RandomSource random) => (Top, random);

    /// <inheritdoc/>
    public override (Outcome<int> Outcome, RandomSource Next) Step(int state, RandomSource random)
    {
        var (skip, next) = random.NextInt(2);
        var (reward, reached) = Known(state, 1) == 1 ? (-2, 0) : (-3, state - 1 - skip);
        return (new(reward * rewardScale, reached, reached == 0 ? Ending.Terminated : Ending.Continuing), next);
    }

    /// <summary>The paper's change of regime: the episodes of <c>Transitions</c>, with ten times the rewards after the first few.</summary>
    /// <param name="random">The source of the episodes.</param>
    /// <param name="episodes">How many in all.</param>
    /// <param name="switchAfter">How many have this chain's own rewards.</param>
    public IEnumerable<Transition<int>> Switching(RandomSource random, int episodes = 140, int switchAfter = 70)
    {
        Check.Limits(episodes, null);
        Check.AtLeast(switchAfter, 0, "number of episodes before the switch");
        var later = new BoyanChain(10 * rewardScale);
        BoyanChain ChainOf(int episode) => episode < switchAfter ? this : later;
        return Episodes.Sources(random, episodes).SelectMany((source, episode) => ChainOf(episode).Episode(source, null));
    }

    private static int Known(int state, int lowest) =>
        state >= lowest && state <= Top ? state : throw Check.Input($"The state must be from {lowest} to {Top}, but is {state}.");
}
