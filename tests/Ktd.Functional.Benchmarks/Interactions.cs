using System.Diagnostics;
using System.Globalization;
using Ktd.Functional.Tests.Fitting;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// The automatic fit beside boosted trees, on wide tables with known values.
/// Arguments, each optional: a word of the rows' names, and the number of logs for a row.
/// </summary>
internal static class Interactions
{
    public static void Run(string[] args)
    {
        var logs = args.Where(IsNumber).Select(arg => int.Parse(arg, CultureInfo.InvariantCulture)).FirstOrDefault(3);
        var word = args.FirstOrDefault(arg => !IsNumber(arg)) ?? "";
        Console.WriteLine("| Process | Picks | Error | The trees' error | Ratio | Coverage | Mean width | Time, s | Over the trees' |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|");

        // Neither side should be timed while it is being compiled.
        Measure((Wide.Friedman(10) with { Rows = 3000, Hazard = 0.3 }).World(), seed: 0);
        var ratios = new List<double>();
        foreach (var (name, world) in WideProcesses.All().Where(row => row.Name.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            var runs = Enumerable.Range(0, logs).Select(seed => Measure(world, seed)).ToList();
            var error = Math.Sqrt(runs.Average(run => run.Error * run.Error));
            var treeError = Math.Sqrt(runs.Average(run => run.TreeError * run.TreeError));
            var (seconds, treeSeconds) = (runs.Average(run => run.Seconds), runs.Average(run => run.TreeSeconds));
            var picks = string.Join(", ", runs.Select(run => run.Features).Distinct());
            ratios.Add(error / treeError);
            Console.Write($"| {name} | {picks} | {error:G3} | {treeError:G3} | {error / treeError:F2} ");
            Console.Write($"| {100 * runs.Average(run => run.Covered):F1}% | {runs.Average(run => run.Width):G3} ");
            Console.WriteLine($"| {seconds:F1} | {seconds / treeSeconds:F1} |");
        }

        Console.WriteLine($"\nThe mean ratio is {ratios.DefaultIfEmpty().Average():F2}.");
    }

    private static bool IsNumber(string arg) => arg.All(char.IsAsciiDigit);

    private static Result Measure(World world, int seed)
    {
        var log = world.Log(seed);
        var clock = Stopwatch.StartNew();
        var model = FittedModel.Fit(new() { Discount = world.Discount }, log);
        var seconds = clock.Elapsed.TotalSeconds;
        var (error, covered, width) = world.Score(model);
        var settings = new ProfileSettings(world.Discount, Seed: 0, KeepsLatest: false, WithActions: false);
        var sample = LogProfile.Of(log.Schema, settings, TransitionLog.Read([log], null, world.Discount)).Sample;
        var trees = BoostedTrees.Score(world, sample);
        return new(model.Options.Features, error, covered, width, seconds, trees.Error, trees.Seconds);
    }

    private sealed record Result(
        FeatureSpec Features, double Error, double Covered, double Width, double Seconds, double TreeError, double TreeSeconds);
}
