using System.Runtime;
using static Ktd.Functional.Benchmarks.StepWorkloads;

namespace Ktd.Functional.Benchmarks;

/// <summary>The cost of one transition beside the baselines, and as a ratio to OpenBLAS.</summary>
internal static class StepBenchmarks
{
    private const int Large = 3000;

    public static void Run(string[] args)
    {
        int[] sizes = args.Length > 0 ? [.. args.Select(int.Parse)] : [30, 300, 1000];
        var notes = new List<string>();

        // A size at a time, since each loads OpenBLAS afresh with its own fastest kernel.
        var times = sizes.Select(size => Baselines(size, notes.Add).Concat(Core(size)).Concat(Variants(size)))
            .Concat([Core(Large), Networks()]).SelectMany(group => Harness.Measure(group)).ToDictionary();
        double? Time(string name, int size) => times.TryGetValue((name, size), out var time) ? time : null;
        void Row(string label, Func<int, string> cell) => Console.WriteLine($"| {label} | {string.Join(" | ", sizes.Select(cell))} |");
        void Header(string label)
        {
            Console.WriteLine();
            Row(label, size => $"p = {size}");
            Row("---", _ => "---:");
        }

        void Ratio(string name, string baseline) =>
            Row($"{name} ÷ {baseline}", size => Time(name, size) / Time(baseline, size) is { } ratio ? $"{ratio:F2}" : "skipped");

        var bits = 64 * Kernel.Width;
        Console.WriteLine($"{bits}-bit vectors, .NET {Environment.Version}, one thread.");
        notes.Distinct().ToList().ForEach(Console.WriteLine);
        Header("Microseconds per transition");
        foreach (var name in (string[])[Blas, Textbook, Copy, KtdV, XktdV, KtdEta, XktdEta, Additive, KtdQ, Step])
        {
            Row(name, size => Time(name, size) is { } time ? time.ToString(time < 100 ? "G3" : "N0", null) : "skipped");
        }

        Header("Ratio");
        foreach (var name in (string[])[KtdV, XktdV, KtdEta, XktdEta, Additive, KtdQ, Step])
        {
            Ratio(name, Blas);
        }

        // The timings are taken. A background collection would add the thread's unused buffer to the counts below.
        GCSettings.LatencyMode = GCLatencyMode.Batch;
        GC.Collect();
        Row("Bytes allocated per transition in Fold, worst learner", size => $"{AllocationPerTransition(size):F2}");

        Console.WriteLine();
        var (batched, scalar) = (times[(Network, 97)], times[(ScalarNetwork, 97)]);
        Console.WriteLine($"{Network}: {batched:F1} µs against {scalar:F1} µs as a scalar function, {scalar / batched:F1} times faster.");
        var large = times[(KtdV, Large)];
        if (Time(KtdV, 1000) is { } smaller)
        {
            Console.WriteLine($"KTD-V at p = {Large}: {large:N0} µs, {large / smaller:F1} times its time at p = 1000.");
        }

        var log = Log(Large, 10);
        var triangle = Large * (Large + 1) / 2.0 * sizeof(double);
        var triangles = Allocated(() => Learner.KtdV(Features.Raw(Large), Options).Fold(log)) / triangle;
        Console.WriteLine($"Triangles allocated to make a learner and fold at p = {Large}: {triangles:F2}.");
    }

    /// <summary>Counted from inside a fold, after it has made the state that it will return.</summary>
    private static double AllocationPerTransition(int size)
    {
        var tracking = Options with { ProcessNoise = ProcessNoise.Proportional(1e-3) };
        var additive = Options with { ProcessNoise = ProcessNoise.Additive(1e-4) };
        var log = Log(size, 300);
        return ((double[])[
            PerTransition(Learner.KtdV(Features.Raw(size), Options), log),
            PerTransition(Learner.XktdV(Features.Raw(size), tracking), log),
            PerTransition(Learner.XktdV(Features.Raw(size), additive), log),
            PerTransition(Learner.KtdQ(Features.Raw(size / 3).PerAction([0, 1, 2]), Options), WithActions(Log(size / 3, 300))),
            PerTransition(Learner.KtdV(Model.Perceptron(4, [16], seed: 1), Options), Log(4, 300)),
        ]).Max();

        static double PerTransition<TInput>(Reducer<KalmanState, TInput> learner, TInput[] inputs)
        {
            const int Settled = 100;
            var counts = new long[inputs.Length];
            learner.Fold(inputs.Select((input, i) =>
            {
                counts[i] = GC.GetAllocatedBytesForCurrentThread();
                return input;
            }));
            return (double)(counts[^1] - counts[Settled]) / (inputs.Length - 1 - Settled);
        }
    }

    private static double Allocated(Action action)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
