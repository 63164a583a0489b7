using System.Globalization;
using Ktd.Functional.Tests.Fitting;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// Fits short tables with no next states, where a large share of the rows are last rows, and measures the bias and the coverage.
/// Arguments, each optional: the number of logs, and a word of the rows' names.
/// </summary>
internal static class LastRowStudy
{
    public static void Run(string[] args)
    {
        var logs = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 200;
        var word = args.ElementAtOrDefault(1) ?? "";
        Console.WriteLine("| Table | Bias | Coverage |");
        Console.WriteLine("|---|---|---|");
        foreach (var (name, world) in Rows().Where(row => row.Name.Contains(word, StringComparison.OrdinalIgnoreCase)))
        {
            var fits = Enumerable.Range(0, logs).Select(seed => Measure(world, seed)).ToList();
            Console.WriteLine($"| {name} | {Percent(fits.ConvertAll(fit => fit.Bias))} | {Percent(fits.ConvertAll(fit => fit.Covered))} |");
        }
    }

    private static (double Bias, double Covered) Measure(World world, int seed)
    {
        var model = FittedModel.Fit(new() { Discount = world.Discount }, world.Log(seed));
        var total = world.Truth.Sum(truth => model.Predict(truth.State).Value);
        return ((total / world.Truth.Sum(truth => truth.Value)) - 1, world.Score(model).Covered);
    }

    /// <summary>The mean, and its standard error.</summary>
    private static string Percent(List<double> shares)
    {
        var mean = shares.Average();
        var error = Math.Sqrt(shares.Average(share => Math.Pow(share - mean, 2)) / Math.Max(shares.Count - 1, 1));
        return $"{100 * mean:F1} ± {100 * error:F1}%";
    }

    private static IEnumerable<(string Name, World World)> Rows()
    {
        yield return ("Subscriptions, 3 months, 10,000 customers, γ = 1", Worlds.MonthlyTable(10_000, 3, 1));
        yield return ("Subscriptions, 12 months, 3,000 customers, γ = 1", Worlds.MonthlyTable(3000, 12, 1));
        var continuous = new Wander { Slope = 1, HasKinds = true, IsTable = true };
        yield return ("Continuous states, 1,500 records of 3 steps", (continuous with { Episodes = 1500, Length = 3 }).World());
        yield return ("Continuous states, 400 records of 12 steps", (continuous with { Episodes = 400, Length = 12 }).World());
    }
}
