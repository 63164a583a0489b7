using System.Diagnostics;
using System.Globalization;
using Ktd.Functional.Tests.Fitting;
using nietras.SeparatedValues;

namespace Ktd.Functional.Benchmarks;

/// <summary>
/// `ktd fit` with its defaults on a CSV log of many named states, ten transitions to each, beside two floors: a bare loop in which
/// Sep parses every cell, and the tool's own reader. Arguments: the number of states, and of runs of which the best counts.
/// </summary>
internal static class TableScale
{
    public static void Run(string[] args)
    {
        var states = args.Length > 0 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 1_000_000;
        var repeats = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : 2;
        var folder = Directory.CreateTempSubdirectory("ktd-table-");
        try
        {
            var log = Path.Combine(folder.FullName, "log.csv");
            var chain = new RandomChain(states, LogScale.Discount, endRate: 0);
            Write(chain, 10 * states, log);
            Console.WriteLine($"{10 * states:N0} transitions, {new FileInfo(log).Length / 1e6:F0} MB; the best of {repeats} runs\n");
            var runs = Enumerable.Range(0, repeats).Select(_ => (Parse: Parse(log), Read: LogScale.Read(log), Fit: LogScale.Fit(log, [])))
                .ToList();
            var (parse, read) = (runs.Min(run => run.Parse), runs.Min(run => run.Read));
            var (fit, peak) = (runs.Min(run => run.Fit.Seconds), runs.Max(run => run.Fit.Peak) / 1e6);
            Console.WriteLine($"Fit: {fit:F1} s and {peak:F0} MB; {fit / parse:F1} times the parse, {fit / read:F1} times the reader.");
            var (error, coverage, _) = chain.Score(Snapshot.Load<FittedModel>(File.ReadAllBytes($"{log}.ktd")));
            Console.WriteLine($"Over all the states, the error is {error:F2} and the intervals cover {coverage:P1}.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Write(RandomChain chain, int rows, string path)
    {
        using var file = new StreamWriter(path);
        file.WriteLine("episode,state,reward,next_state,truncated");
        var episode = 0;
        foreach (var (state, reward, next, ending) in chain.Walk(rows, seed: 1, longest: 100))
        {
            var ends = ending == Ending.Truncated ? 1 : 0;
            file.WriteLine($"{episode},{state},{reward:F6},{next},{ends}");
            episode += ends;
        }
    }

    /// <summary>Each number becomes a double, and each name a string.</summary>
    private static double Parse(string path)
    {
        var (clock, sum) = (Stopwatch.StartNew(), 0.0);
        using var reader = Sep.Reader().FromFile(path);
        foreach (var row in reader)
        {
            sum += row[0].Parse<double>() + row[2].Parse<double>() + row[4].Parse<double>();
            sum += row[1].ToString().Length + row[3].ToString().Length;
        }

        return double.IsFinite(sum) ? clock.Elapsed.TotalSeconds : throw new InvalidDataException("A number is not finite.");
    }
}
