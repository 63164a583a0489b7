using System.Globalization;
using Ktd.Functional.Tests.Fitting;

namespace Ktd.Functional.Benchmarks;

/// <summary>How often the 95% intervals of sparse fits cover known values, over all states and several logs. Argument: how many.</summary>
internal static class SparseCoverage
{
    private const int States = 2000;

    public static void Run(string[] args)
    {
        var logs = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 20;
        var episodic = new RandomChain(States, discount: 1, endRate: 0.1);
        var endless = new RandomChain(States, discount: 0.95, endRate: 0);
        Console.WriteLine($"| Case | Error | Half width | Coverage over {logs} logs | Worst log |\n|---|---|---|---|---|");
        void Row(string name, Func<int, (double Error, double Coverage, double HalfWidth)> score)
        {
            var scores = Enumerable.Range(1, logs).Select(score).ToList();
            var sizes = $"{scores.Average(log => log.Error):F3} | {scores.Average(log => log.HalfWidth):F3}";
            Console.WriteLine($"| {name} | {sizes} | {scores.Average(log => log.Coverage):P1} | {scores.Min(log => log.Coverage):P1} |");
        }

        Row("Episodes, 3 visits to a state", seed => episodic.Score(Fit(episodic, episodic.Log(3 * States, seed))));
        Row("Episodes, 20 visits", seed => episodic.Score(Fit(episodic, episodic.Log(20 * States, seed))));
        Row("Episodes, 20 visits, λ = 1", seed => episodic.Score(Fit(episodic, episodic.Log(20 * States, seed), lambda: 1)));
        Row("One endless episode, 20 visits", seed => endless.Score(Fit(endless, endless.Log(20 * States, seed))));
        Row("Loose transitions, 20 visits", seed => endless.Score(Fit(endless, endless.Log(20 * States, seed, longest: 1))));
        Row("Four merged shards of 5 visits", seed => episodic.Score(Merged(episodic, seed)));
        Row("hashed:16000, 20 visits", seed => episodic.Score(Fit(episodic, episodic.Log(20 * States, seed), FeatureSpec.Hashed(16_000))));
        Row("tiles:4x24 on a smooth surface", Tiled);
    }

    private static FittedModel Fit(RandomChain chain, TransitionLog log, FeatureSpec? features = null, double lambda = 0) =>
        FittedModel.Fit(new() { Discount = chain.Discount, Features = features ?? FeatureSpec.Tabular, Lambda = lambda }, log);

    private static FittedModel Merged(RandomChain chain, int seed)
    {
        TransitionLog[] shards = [.. Enumerable.Range(0, 4).Select(shard => chain.Log(5 * States, (4 * seed) + shard))];
        var template = Fit(chain, shards[0]);
        return FittedModel.Merge([.. shards.Select(shard => template.Refit(shard))]);
    }

    /// <summary>One-step episodes. The tiles cannot express the surface exactly.</summary>
    private static (double Error, double Coverage, double HalfWidth) Tiled(int seed)
    {
        var random = new Random(seed);
        Observation Draw() => Observation.Of(random.NextDouble(), random.NextDouble());
        static double Value(Observation state) => 3 * Math.Sin(5 * state.Numbers[0]) * Math.Cos(3 * state.Numbers[1]);
        Transition<Observation> StepFrom(Observation state) =>
            new(state, Value(state) + (3 * (random.NextDouble() - random.NextDouble())), state, Ending.Terminated);

        var log = TransitionLog.Of([new("x"), new("y")], [.. Enumerable.Range(0, 40_000).Select(_ => StepFrom(Draw()))]);
        var model = FittedModel.Fit(new() { Discount = 1, Features = FeatureSpec.Tiles(4, 24) }, log);
        Observation[] states = [.. Enumerable.Range(0, States).Select(_ => Draw())];
        return RandomChain.Score(model, states, Array.ConvertAll(states, Value));
    }
}
