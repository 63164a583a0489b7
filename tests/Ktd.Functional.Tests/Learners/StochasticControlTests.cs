using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Learners;

/// <summary>Control from 50,000 random transitions of the slippery grid, judged by its exact solution.</summary>
public class StochasticControlTests
{
    private const double Discount = 0.9;

    private static readonly SlipperyGrid Grid = new();

    private static readonly double Optimal = Grid.OptimalValues(Discount).Values.Average();

    private static readonly Transition<int, Direction>[][] Logs =
        [.. Enumerable.Range(0, 3).Select(seed => Grid.Transitions(RandomSource.FromSeed(seed)).Take(50_000).ToArray())];

    [Fact]
    public void Lspi_finds_the_best_policy_and_its_value() => Assert.All(Logs, log =>
    {
        var learner = Learner.Lspi(Grid.Features, new() { Discount = Discount });
        var state = learner.Fold(log);
        Assert.InRange(Share(learner, state), 0.98, 1 + 1e-9);
        Assert.Equal(Optimal, Estimated(learner, state), 0.05);
    });

    [Fact]
    public void The_fixed_point_filter_finds_both_when_it_replays_the_log_and_forgets_its_early_targets() => Assert.All(Logs, log =>
    {
        var options = new KtdOptions { Discount = Discount, ProcessNoise = ProcessNoise.Proportional(1.0 / log.Length) };
        var learner = Learner.FixedPointQ(Grid.Features, options);
        var state = learner.Replay(20).Fold([log]);
        Assert.InRange(Share(learner, state), 0.98, 1 + 1e-9);
        Assert.Equal(Optimal, Estimated(learner, state), 0.05);
    });

    [Fact]
    public void In_one_pass_from_a_tight_prior_the_fixed_point_filter_finds_the_policy() => Assert.All(Logs, log =>
    {
        var learner = Learner.FixedPointQ(Grid.Features, new() { Discount = Discount, PriorVariance = 0.1 });
        Assert.InRange(Share(learner, learner.Fold(log)), 0.98, 1 + 1e-9);
    });

    [Fact]
    public void KtdQ_is_biased_there() => Assert.All(Logs, log =>
    {
        var learner = Learner.KtdQ(Grid.Features, new() { Discount = Discount });
        var state = learner.Fold(log);
        Assert.InRange(Share(learner, state), -1, 0.9);
        Assert.InRange(Estimated(learner, state), -1, Optimal / 2);
    });

    private static double Share<TState>(ActionLearner<TState, int, Direction> learner, TState state) =>
        Grid.Values(cell => learner.BestAction(state, cell), Discount).Values.Average() / Optimal;

    private static double Estimated<TState>(ActionLearner<TState, int, Direction> learner, TState state) =>
        Grid.States.Average(cell => learner.Value(state, cell, learner.BestAction(state, cell)));
}
