namespace Ktd.Functional.Benchmarks;

/// <summary>Summaries beside the learner's own fold, on one thread and on all. An argument keeps the cases that name it.</summary>
internal static class SummaryBenchmarks
{
    private const int Size = 1000, NonZeros = 8;

    private static readonly KtdOptions Options = StepWorkloads.Options;
    private static readonly LstdOptions LstdOptions = new() { Discount = Options.Discount };

    public static void Run(string[] args)
    {
        Case[] cases = [.. Cases().Where(study => args.All(word => study.Name.Contains(word, StringComparison.OrdinalIgnoreCase)))];
        var times = cases.SelectMany(study => Harness.Measure(study.Workloads, rounds: 4)).ToDictionary();
        var cores = Environment.ProcessorCount;
        Console.WriteLine($"Microseconds per transition, and milliseconds for ToState. .NET {Environment.Version}, {cores} cores.");
        Console.WriteLine();
        var inParallel = $"On {cores} cores | Gain (target) | Gain of separate folds";
        Console.WriteLine($"| Case | Learner's Fold | Summary | Times faster (target) | {inParallel} | ToState |");
        Console.WriteLine("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        foreach (var study in cases)
        {
            double Time(string part) => times.Single(entry => entry.Key.Name == $"{study.Name}: {part}").Value;
            var (fold, summary, parallel) = (Time("Fold"), Time("summary"), Time("parallel"));
            var speed = Against(fold / summary, study.Target);
            var gain = Against(summary / parallel, study.Target is null || cores < 2 ? null : 1.6);
            var (control, toState) = (Digits(summary / Time("separate folds")), Digits(Time("ToState") / 1000));
            string[] cells = [study.Name, Digits(fold), Digits(summary), speed, Digits(parallel), gain, control, toState];
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }
    }

    private static IEnumerable<Case> Cases()
    {
        Features<double[]> dense = Features.Raw(Size), small = Features.Raw(10);
        var sparse = Features.Sparse<int[]>(Size, NonZeros, (cells, indices, values) =>
        {
            cells.CopyTo(indices);
            values.Fill(1);
            return NonZeros;
        });

        yield return Kalman("Dense, KTD", 4, dense, 0, Dense(Size, 100, Ending.Terminated));
        yield return Kalman("Dense, XKTD", 4, dense, 1, Dense(Size, 100, Ending.Truncated));
        yield return Kalman("Dense, XKTD, one episode", null, dense, 1, Dense(Size, int.MaxValue, Ending.Truncated));
        yield return Kalman("Sparse, KTD", 100, sparse, 0, Sparse(100, Ending.Terminated));
        yield return Kalman("Sparse, XKTD", 100, sparse, 1, Sparse(100, Ending.Terminated));
        yield return Kalman("Sparse, XKTD, truncated", 100, sparse, 1, Sparse(100, Ending.Truncated));
        yield return Kalman("Sparse, XKTD, one episode", null, sparse, 1, Sparse(int.MaxValue, Ending.Truncated));
        yield return Kalman("Sparse, XKTD at λ = 0.5", null, sparse, 0.5, Sparse(100, Ending.Terminated, count: 62_500));
        yield return Kalman("10 features, XKTD", null, small, 1, Dense(10, 100, Ending.Terminated));
        yield return Lstd("Dense, LSTD(0)", 4, dense, 0, Dense(Size, 100, Ending.Terminated));
        yield return Lstd("Sparse, LSTD(0)", 100, sparse, 0, Sparse(100, Ending.Terminated));
        yield return Lstd("Sparse, LSTD(1), truncated", 100, sparse, 1, Sparse(100, Ending.Truncated));
    }

    private static Case Kalman<TObservation>(
        string name, double? target, Features<TObservation> features, double lambda, Lazy<Transition<TObservation>[]> log)
    {
        var learner = lambda == 0 ? Learner.KtdV(features, Options) : Learner.XktdV(features, Options, lambda);
        return Compare(name, target, features.ParameterCount, learner, learner.Summariser(), log);
    }

    private static Case Lstd<TObservation>(
        string name, double target, Features<TObservation> features, double lambda, Lazy<Transition<TObservation>[]> log)
    {
        var learner = Learner.Lstd(features, LstdOptions, lambda);
        return Compare(name, target, features.ParameterCount, learner, learner.Summariser(), log);
    }

    private static Case Compare<TState, TInput>(
        string name, double? target, int size, Reducer<TState, TInput> learner, Summariser<TState, TInput> summariser, Lazy<TInput[]> log)
        where TState : class
        where TInput : ITransition
    {
        var few = size < 100 ? 20_000 : 500;
        return new(name, target, [
            new($"{name}: Fold", size, few, () => () => learner.Fold(log.Value.Take(few))),
            new($"{name}: summary", size, log.Value.Length, () => () => summariser.Fold(log.Value)),
            new($"{name}: parallel", size, log.Value.Length, () => () => summariser.FoldParallel(log.Value)),
            new($"{name}: separate folds", size, Environment.ProcessorCount * log.Value.Length, () => () =>
                OnEveryCore(() => summariser.Fold(log.Value))),
            new($"{name}: ToState", size, 1, () =>
            {
                var summary = summariser.Fold(log.Value);
                return () => summariser.ToState(summary);
            }),
        ]);
    }

    /// <summary>Folds that never wait for each other show how much the machine's other cores can give.</summary>
    private static void OnEveryCore(Action work)
    {
        Task[] others = [.. Enumerable.Range(1, Environment.ProcessorCount - 1).Select(_ =>
            Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default))];
        work();
        Task.WaitAll(others);
    }

    private static Lazy<Transition<double[]>[]> Dense(int size, int episode, Ending ending) =>
        Log(size < 100 ? 1 << 20 : 15_360, episode, ending, random =>
            Enumerable.Range(0, size).Select(_ => (2 * random.NextDouble()) - 1).ToArray());

    /// <summary>One cell at random in each eighth of the features: tile coding at its least local.</summary>
    private static Lazy<Transition<int[]>[]> Sparse(int episode, Ending ending, int count = 500_000) =>
        Log(count, episode, ending, random =>
            Enumerable.Range(0, NonZeros).Select(k => (k * Size / NonZeros) + random.Next(Size / NonZeros)).ToArray());

    private static Lazy<Transition<TObservation>[]> Log<TObservation>(
        int count, int episode, Ending ending, Func<Random, TObservation> draw) => new(() =>
    {
        var random = new Random(1);
        var states = Enumerable.Range(0, Math.Min(count, 100_000)).Select(_ => draw(random)).ToArray();
        return [.. Enumerable.Range(1, count).Select(i =>
            new Transition<TObservation>(
                states[(i - 1) % states.Length],
                random.NextDouble(),
                states[i % states.Length],
                i % episode == 0 ? ending : Ending.Continuing))];
    });

    private static string Digits(double value) => value.ToString(value < 100 ? "G3" : "N0", null);

    private static string Against(double value, double? least) =>
        Digits(value) + (least is null ? "" : $" (≥ {least}){(value >= least ? "" : " MISSED")}");

    private sealed record Case(string Name, double? Target, Workload[] Workloads);
}
