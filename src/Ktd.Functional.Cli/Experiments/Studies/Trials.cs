using System.Collections.Concurrent;

namespace Ktd.Functional.Cli;

/// <summary>Runs an experiment's trials on every core. Each has its own fork of the seed, so threads cannot change a result.</summary>
internal sealed record Trials(long Seed, bool Quick = false)
{
    public const int QuickCount = 3;

    /// <summary>Replaces each experiment's own number of trials.</summary>
    public int? Count { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Action<double> Progress { get; init; } = _ => { };

    /// <summary>How many episodes score a policy, where a full run takes <paramref name="full"/>.</summary>
    public int TestEpisodes(int full) => Quick ? Math.Max(1, full / 25) : full;

    public T[] Run<T>(int full, Func<RandomSource, T> trial)
    {
        var results = new T[Count ?? (Quick ? QuickCount : full)];
        var done = 0;
        Parallel.ForEach(Partitioner.Create(0, results.Length, 1), new() { MaxDegreeOfParallelism = Threads }, range =>
        {
            results[range.Item1] = trial(RandomSource.FromSeed(Seed).Fork(range.Item1));
            Progress((double)Interlocked.Increment(ref done) / results.Length);
        });
        return results;
    }

    /// <summary>Measures each contender at the checkpoints. Within a trial they all get the same source.</summary>
    public Curves Compare(int full, int[] checkpoints, params Contender[] contenders) =>
        new(checkpoints, contenders, Run(full, random => contenders.Select(contender => contender.Measure(random).ToArray()).ToArray()));
}

/// <summary>One curve of a figure.</summary>
/// <param name="Name">Its name in the legend.</param>
/// <param name="Colour">Its place in the palette.</param>
/// <param name="Measure">One trial's value at each checkpoint.</param>
internal sealed record Contender(string Name, int Colour, Func<RandomSource, IEnumerable<double>> Measure);

/// <summary>Every trial's value for each contender at each checkpoint.</summary>
internal sealed class Curves(int[] checkpoints, Contender[] contenders, double[][][] trials)
{
    public int Trials => trials.Length;

    public double[] At(Contender contender, int checkpoint)
    {
        var (row, column) = (Array.IndexOf(contenders, contender), Array.IndexOf(checkpoints, checkpoint));
        return [.. trials.Select(trial => trial[row][column])];
    }

    public Statistic Mean(Contender contender, int checkpoint) => Statistic.Mean(At(contender, checkpoint));

    public ChartSeries[] Series(Func<double[], Statistic> summarise) =>
    [
        .. from contender in contenders
           let points = checkpoints.Select(x => Point(x, summarise(At(contender, x))))
           select new ChartSeries(contender.Name, [.. points]) { Colour = contender.Colour },
    ];

    private static ChartPoint Point(int x, Statistic y) => new(x, y.Value, y.Low, y.High);
}

internal static class Checkpoints
{
    public static int[] Every(int interval, int last) => [.. Enumerable.Range(1, last / interval).Select(k => k * interval)];

    /// <summary>The items of a stream at these rising positions, counted from 1. The stream is read no further.</summary>
    public static IEnumerable<T> At<T>(this IEnumerable<T> stream, int[] checkpoints) =>
        stream.Take(checkpoints[^1]).Where((_, index) => Array.BinarySearch(checkpoints, index + 1) >= 0);

    /// <summary>The number of steps in each episode.</summary>
    public static IEnumerable<double> EpisodeLengths<TTransition>(this IEnumerable<TTransition> transitions)
        where TTransition : ITransition
    {
        var steps = 0;
        foreach (var transition in transitions)
        {
            steps++;
            if (transition.EndsEpisode)
            {
                yield return steps;
                steps = 0;
            }
        }
    }
}
