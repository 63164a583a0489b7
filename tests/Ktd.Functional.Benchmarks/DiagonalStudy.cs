using Ktd.Functional.Environments;

namespace Ktd.Functional.Benchmarks;

/// <summary>What a diagonal belief costs on a million hashed features, and how fast it learns on tiles, beside TD(λ).</summary>
internal static class DiagonalStudy
{
    private const double Discount = 0.95;
    private const int HashedSize = 1_000_000;
    private const int NonZeros = 16;
    private const int Logs = 10;

    private static readonly int[] Checkpoints = [1_000, 5_000, 20_000];
    private static readonly Features<double[]> Tiles = Features.Tiles([new(0, 1), new(0, 1), new(0, 1)], tilings: 8, perAxis: 6);

    /// <summary>A noisy walk in the unit cube that is drawn to its centre. Its records start anywhere, and last 50 steps.</summary>
    private static readonly Simulator<double[]> Walk = Simulator.Create<double[]>(Anywhere, (state, random) =>
    {
        var next = new double[state.Length];
        for (var i = 0; i < next.Length; i++)
        {
            (var jolt, random) = random.NextGaussian();
            next[i] = Math.Clamp(state[i] + (0.02 * (0.5 - state[i])) + (0.08 * jolt), 0, 1);
        }

        (var noise, random) = random.NextGaussian();
        var reward = Math.Sin(5 * state[0]) + (4 * (state[1] - 0.5) * state[2]) + noise;
        return (new(reward, next), random);
    });

    public static void Run(string[] args)
    {
        if (args is not ["speed"])
        {
            PrintErrors();
        }

        if (args is not ["errors"])
        {
            PrintSpeed();
        }
    }

    private static void PrintSpeed()
    {
        var features = Features.Sparse<int>(HashedSize, NonZeros, (state, indices, values) =>
        {
            for (var k = 0; k < NonZeros; k++)
            {
                indices[k] = (int)((uint)HashCode.Combine(state, k) % HashedSize);
                values[k] = 1;
            }

            return NonZeros;
        });
        Transition<int>[] log = [.. Enumerable.Range(0, 300_000).Select(t => new Transition<int>(t, t % 3, t + 1, EndingAt(t)))];
        static Ending EndingAt(int t) => t % 10 == 9 ? Ending.Terminated : Ending.Continuing;

        var diagonal = new KtdOptions { Discount = Discount, Prior = Belief.KeptDiagonal(HashedSize, 1) };
        var drifting = diagonal with { ProcessNoise = ProcessNoise.Additive(1e-8).WithEta(1e-6) };
        Workload Folding<TState>(string name, Reducer<TState, Transition<int>> learner) =>
            new(name, HashedSize, log.Length, () => () => learner.Fold(log));
        var times = Harness.Measure(
            [
                Folding("TD(0)", Learner.Td(features, new() { Discount = Discount, LearningRate = LearningRate.Constant(0.01) })),
                Folding("Fixed-point", Learner.FixedPointV(features, diagonal)),
                Folding("Fixed-point with drift", Learner.FixedPointV(features, drifting)),
                Folding("Fixed-point, λ = 0.7, episodes of 10", Learner.FixedPointV(features, diagonal, 0.7)),
                Folding("KTD", Learner.KtdV(features, diagonal)),
                Folding("XKTD, episodes of 10", Learner.XktdV(features, diagonal)),
            ],
            rounds: 3);
        foreach (var ((name, _), time) in times)
        {
            Console.WriteLine($"{name}: {time:F2} µs a step, {time / times[("TD(0)", HashedSize)]:F2} times TD");
        }
    }

    private static void PrintErrors()
    {
        var truth = Enumerable.Range(0, 300).AsParallel().AsOrdered().Select(Rollouts).ToArray();
        var logs = Enumerable.Range(0, Logs).Select(seed => Walk.Transitions(RandomSource.FromSeed(seed), maxSteps: 50)).ToArray();
        double[] Errors<TState>(ValueLearner<TState, double[]> learner)
        {
            double ErrorOf(TState state) => Math.Sqrt(truth.Average(point => Math.Pow(learner.Value(state, point.State) - point.Value, 2)));
            return [.. Checkpoints.Select(count => logs.AsParallel().Average(log => ErrorOf(learner.Fold(log.Take(count)))))];
        }

        void PrintBest(string name, IEnumerable<double[]> settings)
        {
            var all = settings.ToList();
            var best = Checkpoints.Select((_, point) => $"{all.Min(errors => errors[point]):F2}");
            var tuning = all.Count > 1 ? $", the best of {all.Count} settings at each point" : "";
            Console.WriteLine($"| {name}{tuning} | {string.Join(" | ", best)} |");
        }

        Console.WriteLine($"| Error on {Tiles.ParameterCount} tiles after | {string.Join(" | ", Checkpoints)} |");
        PrintBest(
            "TD(λ)",
            from lambda in (double[])[0, 0.5, 0.8, 0.95]
            from rate in (double[])[0.003, 0.01, 0.03, 0.1]
            from schedule in new[] { LearningRate.Constant(rate), LearningRate.Decaying(rate, 2000) }
            where rate * 8 / (1 - lambda) < 5
            select Errors(Learner.Td(Tiles, new() { Discount = Discount, LearningRate = schedule }, lambda)));
        static KtdOptions Diagonal(double prior) => new() { Discount = Discount, Prior = Belief.KeptDiagonal(Tiles.ParameterCount, prior) };
        foreach (var lambda in (double[])[0, 0.5, 0.7, 0.85])
        {
            PrintBest($"Fixed-point, diagonal, λ = {lambda}", [Errors(Learner.FixedPointV(Tiles, Diagonal(1), lambda))]);
        }

        PrintBest("XKTD, diagonal", [Errors(Learner.XktdV(Tiles, Diagonal(0.1)))]);
    }

    /// <summary>A state with its value, from 1,000 rollouts of 120 steps.</summary>
    private static (double[] State, double Value) Rollouts(int index)
    {
        var (start, random) = Anywhere(RandomSource.FromSeed(-1).Fork(index));
        var fromStart = Simulator.Create<double[]>(source => (start, source), Walk.Step);
        var steps = fromStart.Transitions(random, episodes: 1000, maxSteps: 120);
        return (start, steps.Select((step, t) => step.Reward * Math.Pow(Discount, t % 120)).Sum() / 1000);
    }

    private static (double[], RandomSource) Anywhere(RandomSource random)
    {
        var (forks, next) = random.Split();
        return ([.. Enumerable.Range(0, 3).Select(axis => forks.Fork(axis).NextDouble().Value)], next);
    }
}
