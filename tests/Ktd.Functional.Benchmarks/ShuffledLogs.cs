using System.Globalization;
using Ktd.Functional.Cli;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// `ktd fit --time` on monthly tables whose rows are in no order, as a process of its own. Arguments: the row counts, then any
/// more flags for the fit.
/// </summary>
internal static class ShuffledLogs
{
    private const int Months = 10;
    private static readonly string[] Plans = ["trial", "basic", "pro"];

    public static void Run(string[] args)
    {
        var sizes = args.TakeWhile(arg => !arg.StartsWith('-')).Select(arg => int.Parse(arg, CultureInfo.InvariantCulture)).ToList();
        string[] flags = ["--episode", "customer", "--time", "date", .. args[sizes.Count..]];
        var folder = Directory.CreateTempSubdirectory("ktd-shuffled-");
        try
        {
            Console.WriteLine($"ktd fit LOG --gamma 0.95 {string.Join(' ', flags)}\n");
            Console.WriteLine("| Rows | File, MB | Fit, s | Peak memory, MB |\n|---|---|---|---|");
            foreach (var rows in sizes.Count > 0 ? sizes : [1_000_000, 10_000_000])
            {
                var log = Path.Combine(folder.FullName, "log.csv");
                Generate(log, rows);
                var (seconds, peak) = LogScale.Fit(log, flags);
                Console.WriteLine($"| {rows:N0} | {new FileInfo(log).Length / 1e6:F0} | {seconds:F1} | {peak / 1e6:F0} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Ten months of each customer, half of whom leave in the last.</summary>
    private static void Generate(string path, int rows)
    {
        var random = new Random(1);
        var order = Enumerable.Range(0, rows).ToArray();
        random.Shuffle(order);
        using var file = new StreamWriter(path);
        var csv = new CsvWriter(file);
        csv.Row(["customer", "date", "plan", "seats", "usage", "reward", "terminated"]);
        foreach (var row in order)
        {
            var (customer, month) = Math.DivRem(row, Months);
            var plan = (customer + (month / 4)) % Plans.Length;
            var seats = 1 + (customer % 5);
            csv.Text($"C{customer:D8}").Text($"2025-{month + 1:D2}-15").Text(Plans[plan]).Number(seats);
            var leaves = month == Months - 1 ? customer % 2 : 0;
            csv.Number(Math.Round(random.NextDouble(), 4)).Number(10 * plan * seats).Number(leaves).EndRow();
        }
    }
}
