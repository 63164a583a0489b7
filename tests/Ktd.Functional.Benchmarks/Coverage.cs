using System.Globalization;
using Ktd.Functional.Tests.Fitting;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// Fits many independent logs of processes with known values, and counts how often the 95% intervals hold them.
/// Arguments, each optional: a word of the rows' names, and the most logs for a row.
/// </summary>
internal static class Coverage
{
    public static void Run(string[] args)
    {
        static int AsCount(string arg) => int.TryParse(arg, CultureInfo.InvariantCulture, out var count) ? count : int.MaxValue;
        var most = args.Select(AsCount).Append(int.MaxValue).Min();
        var word = args.FirstOrDefault(arg => !char.IsAsciiDigit(arg.FirstOrDefault())) ?? "";
        Console.WriteLine("| Process | Algorithm | Logs | Coverage | Mean width | Error | Error of the best constant | Commonest choice |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach (var (name, world, logs, algorithm) in Rows().Where(row => row.Name.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            var fits = Enumerable.Range(0, Math.Min(logs, most)).AsParallel().AsOrdered().Select(seed =>
            {
                var model = FittedModel.Fit(new() { Discount = world.Discount, Algorithm = algorithm }, world.Log(seed));
                return (Score: world.Score(model), Choice: $"{model.Options.Features}{(model.Options.Eta > 0 ? " with η" : "")}");
            }).ToList();
            var covered = fits.Average(fit => fit.Score.Covered);
            var standardError = Math.Sqrt(fits.Average(fit => Math.Pow(fit.Score.Covered - covered, 2)) / Math.Max(fits.Count - 1, 1));
            var (choice, times) = fits.CountBy(fit => fit.Choice).MaxBy(entry => entry.Value);
            var width = fits.Average(fit => fit.Score.Width);
            var error = Math.Sqrt(fits.Average(fit => fit.Score.Error * fit.Score.Error));
            Console.WriteLine(
                $"| {name} | {algorithm.Name()} | {fits.Count} | {100 * covered:F1} ± {100 * standardError:F1}% | {width:G3} "
                + $"| {error:G3} | {Math.Round(world.Spread(), 9):G3} | {choice} ({100 * times / fits.Count}%) |");
        }
    }

    private static IEnumerable<(string Name, World World, int Logs, Algorithm Algorithm)> Rows()
    {
        yield return ("Boyan chain, 100 episodes", Worlds.Boyan(asFeatures: false), 500, Algorithm.Auto);
        foreach (var algorithm in (Algorithm[])[Algorithm.Auto, Algorithm.XktdV, Algorithm.KtdV])
        {
            yield return ("Boyan chain as four features", Worlds.Boyan(asFeatures: true), 500, algorithm);
        }

        yield return ("Subscriptions, 300 customers, γ = 0.95", Worlds.Subscription(300, 0.95), 500, Algorithm.Auto);
        yield return ("Subscriptions, 2,000 customers, γ = 0.99", Worlds.Subscription(2000, 0.99), 100, Algorithm.Auto);
        yield return ("300 named states, rare failures, 2,000 episodes", Worlds.RareFailures(300, 2000), 30, Algorithm.Auto);
        (string, Wander)[] wanders =
        [
            ("Linear values", new() { Slope = 1 }),
            ("Curved values", new() { Curve = 2 }),
            ("Values with a jump", new() { Jump = 3 }),
            ("Text and numbers that interact", new() { HasKinds = true }),
            ("Ten useless columns", new() { Dimension = 10 }),
            ("Ten short episodes", new() { Slope = 1, Episodes = 10, Hazard = 0.2 }),
            ("4,000 one-step records", new() { Slope = 1, Curve = 1, Episodes = 4000, Length = 1 }),
            ("Records cut after five steps", new() { Slope = 1, Curve = 1, Episodes = 800, Length = 5, Hazard = 0 }),
            ("One series of 5,000 steps", new() { Slope = 1, Curve = 1, Episodes = 1, Length = 5000, Hazard = 0 }),
            ("A hidden trait of each episode", new() { Slope = 1, Hidden = 1 }),
            ("Rewards that shift halfway", new() { Slope = 1, Shift = 1, Episodes = 400 }),
            ("A series that shifts halfway", new() { Slope = 1, Shift = 2, Episodes = 1, Length = 10_000, Hazard = 0 }),
        ];
        foreach (var (name, wander) in wanders)
        {
            yield return (name, wander.World(), 60, Algorithm.Auto);
        }
    }
}
