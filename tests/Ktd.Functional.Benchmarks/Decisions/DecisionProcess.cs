using Rule = System.Func<Ktd.Functional.Observation, (string Action, double Probability)[]>;

namespace Ktd.Functional.Benchmarks;

/// <summary>A process with actions, the way that its logs are made, and policies to value on them.</summary>
internal sealed record DecisionProcess
{
    public required string Name { get; init; }

    public required double Discount { get; init; }

    public required int Episodes { get; init; }

    public required Column[] Columns { get; init; }

    public required Func<Random, Observation> Start { get; init; }

    /// <summary>A step's reward, and the next state unless it terminates.</summary>
    public required Func<Observation, string, Random, (double Reward, Observation? Next)> Step { get; init; }

    public required Rule Behaviour { get; init; }

    public required (string Name, Func<Observation, string> Choose)[] Policies { get; init; }

    /// <summary>The length at which a record is cut off.</summary>
    public Func<Random, int> Length { get; init; } = _ => int.MaxValue;

    /// <summary>Whether a record that is cut off leaves out its last next state, as a monthly table does.</summary>
    public bool HidesLastState { get; init; }

    public (Transition<Observation, string>[] Steps, double[] Propensities) Sample(Random random)
    {
        var steps = new List<Transition<Observation, string>>();
        var propensities = new List<double>();
        for (var episode = 0; episode < Episodes; episode++)
        {
            Observation? current = Start(random);
            for (var left = Length(random); left > 0 && current is { } state; left--)
            {
                var (action, propensity) = random.Pick(Behaviour(state));
                (var reward, current) = Step(state, action, random);
                var going = left == 1 ? Ending.Truncated : Ending.Continuing;
                var ending = current is null ? Ending.Terminated : going;
                var isHidden = HidesLastState && ending == Ending.Truncated;
                steps.Add(new(state, action, reward, isHidden ? state : current ?? state, ending) { NextStateIsUnknown = isHidden });
                propensities.Add(propensity);
            }
        }

        return ([.. steps], [.. propensities]);
    }

    /// <summary>A policy's start value, from many whole episodes.</summary>
    public double Truth(Func<Observation, Random, string> choose, int episodes)
    {
        var random = new SeededRandom(-1);
        var total = 0.0;
        for (var episode = 0; episode < episodes; episode++)
        {
            Observation? current = Start(random);
            for (var weight = 1.0; weight > 1e-4 && current is { } state; weight *= Discount)
            {
                (var reward, current) = Step(state, choose(state, random), random);
                total += weight * reward;
            }
        }

        return total / episodes;
    }
}

/// <summary>Draws from a <see cref="RandomSource"/>. The framework's seeded generator has correlations that bias long episodes.</summary>
internal sealed class SeededRandom(long seed) : Random
{
    private RandomSource source = RandomSource.FromSeed(seed);

    public override double NextDouble()
    {
        (var value, source) = source.NextDouble();
        return value;
    }

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    public override long NextInt64() => (long)(NextDouble() * (1L << 53));
}

internal static class Draws
{
    public static (T Item, double Chance) Pick<T>(this Random random, IReadOnlyList<(T Item, double Chance)> choices)
    {
        var draw = random.NextDouble();
        var index = 0;
        while (index < choices.Count - 1 && (draw -= choices[index].Chance) >= 0)
        {
            index++;
        }

        return choices[index];
    }

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
