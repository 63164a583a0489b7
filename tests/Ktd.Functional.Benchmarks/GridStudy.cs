using Ktd.Functional.Environments;

namespace Ktd.Functional.Benchmarks;

/// <summary>How much of the slippery grid's optimal value each control learner's greedy policy earns, after the same random logs.</summary>
internal static class GridStudy
{
    private const int Seeds = 20, Transitions = 50_000;

    private static readonly SlipperyGrid Grid = new();

    private static readonly double[] Discounts = [0.9, 0.95, 0.99];

    private delegate (double Earned, double Estimated) Trial(double discount, Transition<int, Direction>[] log);

    public static void Run(string[] args)
    {
        (string Name, Trial Run)[] rows =
        [
            ("`Lspi`", Of(discount => Learner.Lspi(Grid.Features, new() { Discount = discount }))),
            ("`FixedPointQ`, η = 2e-5, 20 passes", Of(discount => FixedPoint(discount, 10, 2e-5), passes: 20)),
            ("`FixedPointQ`, prior variance 0.1", Of(discount => FixedPoint(discount, 0.1, 0))),
            ("`FixedPointQ`, η = 2e-4", Of(discount => FixedPoint(discount, 10, 2e-4))),
            ("`FixedPointQ`", Of(discount => FixedPoint(discount, 10, 0))),
            ("`KtdQ`", Of(discount => Learner.KtdQ(Grid.Features, new() { Discount = discount }))),
        ];
        var walks = Enumerable.Range(0, Seeds).Select(seed => Grid.Transitions(RandomSource.FromSeed(seed)));
        var logs = walks.Select(walk => walk.Take(Transitions).ToArray()).ToArray();
        var optimal = Discounts.ToDictionary(discount => discount, discount => Grid.OptimalValues(discount).Values.Average());
        Console.WriteLine($"| Mean share (worst); estimate | {string.Join(" | ", Discounts.Select(discount => $"γ = {discount}"))} |");
        Console.WriteLine($"|---|{string.Concat(Discounts.Select(_ => "---|"))}");
        Console.WriteLine($"| Optimal | {string.Join(" | ", Discounts.Select(discount => $"100%; {optimal[discount]:F2}"))} |");
        foreach (var (name, run) in rows)
        {
            var cells = Discounts.Select(discount =>
            {
                var results = logs.AsParallel().AsOrdered().Select(log => run(discount, log)).ToArray();
                var shares = results.Select(result => 100 * result.Earned / optimal[discount]).ToArray();
                return $"{shares.Average():F1}% ({shares.Min():F1}%); {results.Average(result => result.Estimated):F2}";
            });
            Console.WriteLine($"| {name} | {string.Join(" | ", cells)} |");
        }
    }

    private static KalmanLearner<int, Direction> FixedPoint(double discount, double priorVariance, double eta) =>
        Learner.FixedPointQ(
            Grid.Features, new() { Discount = discount, PriorVariance = priorVariance, ProcessNoise = ProcessNoise.Proportional(eta) });

    private static Trial Of<TState>(Func<double, ActionLearner<TState, int, Direction>> create, int passes = 1) => (discount, log) =>
    {
        var learner = create(discount);
        var state = learner.Replay(passes).Fold([log]);
        return (Grid.Values(cell => learner.BestAction(state, cell), discount).Values.Average(),
            Grid.States.Average(cell => learner.Value(state, cell, learner.BestAction(state, cell))));
    };
}
