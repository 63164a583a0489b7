using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Ktd.Functional.Benchmarks;

/// <summary>Something to time. <paramref name="Prepare"/> is not timed; the action that it returns handles <paramref name="Transitions"/>.</summary>
public sealed record Workload(string Name, int Size, int Transitions, Func<Action> Prepare)
{
    public override string ToString() => $"{Name}, p = {Size}";
}

/// <summary>Times workloads with BenchmarkDotNet, all in this process so that their ratios mean something.</summary>
public class Harness
{
    private static IReadOnlyList<Workload> current = [];
    private Action action = () => { };

    public static IEnumerable<int> Indices => Enumerable.Range(0, current.Count);

    [ParamsSource(nameof(Indices))]
    public int Index { get; set; }

    /// <summary>The median microseconds per transition of each workload.</summary>
    public static Dictionary<(string Name, int Size), double> Measure(IEnumerable<Workload> workloads)
    {
        current = [.. workloads];
        var job = Job.Default.WithToolchain(InProcessNoEmitToolchain.Instance).WithEvaluateOverhead(false).WithUnrollFactor(1)
            .WithIterationTime(TimeInterval.FromMilliseconds(100)).WithWarmupCount(6).WithIterationCount(11);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(Path.Combine(Path.GetTempPath(), "ktd-benchmarks"));
        var summary = BenchmarkRunner.Run<Harness>(config);
        if (summary.Reports.Count(report => report.ResultStatistics is not null) != current.Count)
        {
            throw new InvalidOperationException($"Not every workload ran. {string.Join(' ', summary.ValidationErrors.Select(error => error.Message))}");
        }

        return summary.Reports
            .Select(report => (Workload: current[(int)report.BenchmarkCase.Parameters[nameof(Index)]], report.ResultStatistics!.Median))
            .ToDictionary(result => (result.Workload.Name, result.Workload.Size), result => result.Median / 1000 / result.Workload.Transitions);
    }

    [GlobalSetup]
    public void Setup()
    {
        Console.Error.WriteLine($"[{Index + 1}/{current.Count}] {current[Index]}");
        action = current[Index].Prepare();
    }

    [GlobalCleanup]
    public void Cleanup() => action = () => { };

    [Benchmark]
    public void Run() => action();
}
