using System.Diagnostics;
using System.Globalization;
using Ktd.Functional.Cli;
using nietras.SeparatedValues;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// `ktd fit` on long CSV logs of 8 state columns, beside two floors: a bare loop in which Sep parses every number, and the tool's
/// own reader, which also checks the cells and makes transitions. The fit is a process of its own, so its time includes start-up.
/// Arguments: the row counts, then any flags for the fit in place of the usual ones.
/// </summary>
internal static class LogScale
{
    public const double Discount = 0.95;

    private const int StateColumns = 8;
    private const int Repeats = 3;

    public static void Run(string[] args)
    {
        var sizes = args.TakeWhile(arg => !arg.StartsWith('-')).Select(arg => long.Parse(arg, CultureInfo.InvariantCulture)).ToList();
        string[] flags = args.Length > sizes.Count ? args[sizes.Count..] : ["--algorithm", "xktd-v"];
        var folder = Directory.CreateTempSubdirectory("ktd-scale-");
        try
        {
            Console.WriteLine($"ktd fit LOG --gamma 0.95 {string.Join(' ', flags)}; the best of {Repeats} runs\n");
            Console.WriteLine("| Rows | File, MB | Parse only, s | Reader only, s | Fit, s | Fit / parse | Peak memory, MB |");
            Console.WriteLine("|---|---|---|---|---|---|---|");
            foreach (var rows in sizes.Count > 0 ? sizes : [1_000_000, 10_000_000])
            {
                var log = Path.Combine(folder.FullName, "log.csv");
                Generate(log, rows);
                var runs = Enumerable.Range(0, Repeats).Select(_ => (Parse: Parse(log), Read: Read(log), Fit: Fit(log, flags))).ToList();
                var (parse, fit) = (runs.Min(run => run.Parse), runs.Min(run => run.Fit.Seconds));
                var (read, peak) = (runs.Min(run => run.Read), runs.Max(run => run.Fit.Peak) / 1e6);
                var size = new FileInfo(log).Length / 1e6;
                Console.WriteLine($"| {rows:N0} | {size:F0} | {parse:F2} | {read:F2} | {fit:F2} | {fit / parse:F2} | {peak:F0} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>A row per step of a stable random walk, in episodes of 100 steps on average, with six decimals.</summary>
    private static void Generate(string path, long rows)
    {
        using var file = new StreamWriter(path);
        var (csv, random, state, episode) = (new CsvWriter(file), new Random(1), new double[StateColumns], 0);
        csv.Row(["episode", .. Enumerable.Range(0, StateColumns).Select(i => $"state_{i}"), "reward", "terminated"]);
        for (var row = 0L; row < rows; row++)
        {
            csv.Number(episode);
            for (var i = 0; i < state.Length; i++)
            {
                csv.Number(state[i] = Math.Round((0.9 * state[i]) + random.NextDouble() - 0.5, 6));
            }

            var ends = random.NextDouble() < 0.01 ? 1 : 0;
            csv.Number(Math.Round(state[0] - state[1] + random.NextDouble(), 6)).Number(ends).EndRow();
            episode += ends;
        }
    }

    private static double Parse(string path)
    {
        var (clock, sum) = (Stopwatch.StartNew(), 0.0);
        using var reader = Sep.Reader().FromFile(path);
        foreach (var row in reader)
        {
            for (var column = 0; column < row.ColCount; column++)
            {
                sum += row[column].Parse<double>();
            }
        }

        return double.IsFinite(sum) ? clock.Elapsed.TotalSeconds : throw new InvalidDataException("A number is not finite.");
    }

    public static double Read(string path)
    {
        var clock = Stopwatch.StartNew();
        var terminal = new Terminal(Stream.Null, TextWriter.Null, TextWriter.Null);
        using var logs = new LogSet(terminal, [path], new LogSettings(new(), Roles.Empty));
        var rewards = TransitionLog.Read(logs.All, null, discount: 1)[0].Sum(step => step.Reward);
        return double.IsFinite(rewards) ? clock.Elapsed.TotalSeconds : throw new InvalidDataException("The rewards are not finite.");
    }

    public static (double Seconds, long Peak) Fit(string log, string[] flags)
    {
        string[] arguments = ["fit", log, "--gamma", $"{Discount}", "--out", $"{log}.ktd", .. flags];
        var start = new ProcessStartInfo("dotnet", [typeof(App).Assembly.Location, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var (clock, peak) = (Stopwatch.StartNew(), 0L);
        using var fit = Process.Start(start)!;
        var (_, notices) = (fit.StandardOutput.ReadToEndAsync(), fit.StandardError.ReadToEndAsync());
        while (!fit.WaitForExit(10))
        {
            peak = Math.Max(peak, PeakOf(fit));
        }

        return fit.ExitCode == 0 ? (clock.Elapsed.TotalSeconds, peak) : throw new InvalidOperationException(notices.Result);
    }

    // The system keeps the high-water mark, but only while the process lives.
    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return Math.Max(process.PeakWorkingSet64, process.WorkingSet64);
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
