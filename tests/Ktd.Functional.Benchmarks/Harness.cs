using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Ktd.Functional.Benchmarks;

/// <summary>Something to time: the action that <paramref name="Prepare"/> returns, which handles so many transitions.</summary>
public sealed record Workload(string Name, int Size, int Transitions, Func<Action> Prepare)
{
    public override string ToString() => $"{Name}, p = {Size}";
}

/// <summary>Times workloads with BenchmarkDotNet, all in this process so that their ratios mean something.</summary>
public class Harness
{
    private static (Workload Workload, Lazy<Action> Action)[] turns = [];
    private Action action = () => { };

    public static IEnumerable<int> Turns => Enumerable.Range(0, turns.Length);

    [ParamsSource(nameof(Turns))]
    public int Turn { get; set; }

    /// <summary>
    /// Microseconds per transition of each workload. A shared machine slows down for seconds at a time, which would skew a
    /// ratio. So the workloads take short turns for several rounds, and each counts the median of its best turn.
    /// </summary>
    public static Dictionary<(string Name, int Size), double> Measure(IEnumerable<Workload> workloads, int rounds = 7)
    {
        var round = workloads.Select(workload => (workload, new Lazy<Action>(workload.Prepare))).ToArray();
        turns = [.. Enumerable.Repeat(round, rounds).SelectMany(each => each)];
        var job = Job.Default.WithToolchain(InProcessNoEmitToolchain.Instance)
            .WithEvaluateOverhead(false).WithUnrollFactor(1).WithMinInvokeCount(1)
            .WithIterationTime(TimeInterval.FromMilliseconds(25)).WithWarmupCount(1).WithIterationCount(3).WithGcForce(false);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(Path.GetTempPath(), "ktd-benchmarks"));
        var summary = BenchmarkRunner.Run<Harness>(config);
        if (summary.Reports.Count(report => report.ResultStatistics is not null) != turns.Length)
        {
            var errors = string.Join(' ', summary.ValidationErrors.Select(error => error.Message));
            throw new InvalidOperationException($"Not every workload ran. {errors}");
        }

        static Workload WorkloadOf(BenchmarkCase run) => turns[(int)run.Parameters[nameof(Turn)]].Workload;
        return summary.Reports
            .GroupBy(report => WorkloadOf(report.BenchmarkCase), report => report.ResultStatistics!.Median)
            .ToDictionary(medians => (medians.Key.Name, medians.Key.Size), medians => medians.Min() / 1000 / medians.Key.Transitions);
    }

    [GlobalSetup]
    public void Setup()
    {
        Console.Error.WriteLine($"[{Turn + 1}/{turns.Length}] {turns[Turn].Workload}");
        action = turns[Turn].Action.Value;
    }

    [Benchmark]
    public void Run() => action();
}
