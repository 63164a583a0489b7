namespace Ktd.Functional.Benchmarks;

/// <summary>The cost of one choice of each policy and one transition of each control learner, on RBF features with three actions.</summary>
internal static class LearnerBenchmarks
{
    private const int Count = 500;

    private static readonly int[] Grids = [3, 10];

    public static void Run(string[] args)
    {
        Workload[] workloads = [.. Grids.SelectMany(Workloads)];
        var times = Harness.Measure(workloads);
        int[] sizes = [.. workloads.Select(workload => workload.Size).Distinct()];
        Console.WriteLine($"| Microseconds | {string.Join(" | ", sizes.Select(size => $"p = {size}"))} |");
        Console.WriteLine($"|---|{string.Concat(sizes.Select(_ => "---:|"))}");
        foreach (var name in workloads.Select(workload => workload.Name).Distinct())
        {
            Console.WriteLine($"| {name} | {string.Join(" | ", sizes.Select(size => $"{times[(name, size)]:G2}"))} |");
        }
    }

    private static Workload[] Workloads(int grid)
    {
        var model = Features.Rbf([new(0, 1), new(0, 1)], grid).WithConstant().PerAction([0, 1, 2]);
        var random = new Random(1);
        double[] Point() => [random.NextDouble(), random.NextDouble()];
        var log = Enumerable.Range(0, Count)
            .Select(_ => new Transition<double[], int>(Point(), random.Next(3), random.NextDouble(), Point()))
            .Select(step => step.WithNextAction(random.Next(3)))
            .ToArray();
        var rate = new TdOptions { Discount = 0.9, LearningRate = LearningRate.Constant(0.01) };
        var kalman = Learner.KtdQ(model, new() { Discount = 0.9 });
        var trained = kalman.Fold(log);

        Workload Folding<TState>(string name, Reducer<TState, Transition<double[], int>> learner) =>
            new(name, model.Pairs.ParameterCount, Count, () => () => learner.Fold(log));

        var parameters = model.Pairs.ParameterCount;
        Workload Choosing(string name, Policy<KalmanState, double[], int> policy) => new(name, parameters, Count, () => () =>
        {
            var source = RandomSource.FromSeed(1);
            foreach (var transition in log)
            {
                source = policy.Choose(trained, transition.State, source).Next;
            }
        });

        return
        [
            Folding("`Sarsa`, λ = 0.9", Learner.Sarsa(model, rate, 0.9)),
            Folding("`QLearning`", Learner.QLearning(model, rate)),
            Folding("`LstdSarsa`", Learner.LstdSarsa(model, new() { Discount = 0.9 })),
            Folding("`FixedPointQ`", Learner.FixedPointQ(model, new() { Discount = 0.9, ProcessNoise = ProcessNoise.Proportional(0.001) })),
            Folding("`KtdQ`", kalman),
            Choosing("`Greedy`", Policy.Greedy(kalman)),
            Choosing("`Softmax`", Policy.Softmax(kalman, 1)),
            Choosing("`Active`", Policy.Active(kalman)),
            Choosing("`Thompson`", Policy.Thompson(kalman)),
        ];
    }
}
