using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Decisions;

public class TargetPolicyTests
{
    [Fact]
    public void Both_learners_find_a_policy_s_values_from_random_moves_on_the_slippery_grid()
    {
        var grid = new SlipperyGrid(["..G", ".X."]);
        var policy = TargetPolicy.Stochastic<int, Direction>(_ => [(Direction.Up, 0.5), (Direction.Right, 0.5)]);
        var truth = grid.Values((_, move) => move is Direction.Up or Direction.Right ? 0.5 : 0, 0.8);
        var log = grid.Transitions(RandomSource.FromSeed(1)).Take(40_000).ToArray();
        var lstd = Learner.LstdQ(grid.Features, policy, new() { Discount = 0.8 });
        var filter = Learner.FixedPointQ(grid.Features, policy, new() { Discount = 0.8, ProcessNoise = ProcessNoise.Proportional(1e-4) });

        var (solved, filtered) = (lstd.Fold(log), filter.Fold(log));

        Assert.All(grid.States, cell => Assert.Equal(truth[cell], lstd.ValueUnder(policy, solved, cell), 0.03));
        Assert.All(grid.States, cell => Assert.Equal(truth[cell], filter.ValueUnder(policy, filtered, cell), 0.06));
    }

    [Fact]
    public void A_table_allows_for_rounding_and_leaves_other_states_uncovered()
    {
        var policy = TargetPolicy.Table([("s", 'a', 0.33), ("s", 'b', 0.33), ("s", 'c', 0.33), ("s", 'd', 0)]);

        Assert.All(policy.Probabilities("s"), choice => Assert.Equal(1.0 / 3, choice.Probability, 1e-15));
        Assert.Empty(policy.Probabilities("t"));
        Assert.Contains("is -0.5", Assert.Throws<KtdException>(() => TargetPolicy.Table([("s", 'a', -0.5), ("s", 'b', 1.5)])).Message);
    }

    [Fact]
    public void A_learner_needs_the_policy_only_where_the_episode_goes_on()
    {
        var learner = Learner.LstdQ(Features.Tabular(2).PerAction("ab"), TargetPolicy.Table([(0, 'a', 1.0)]), new() { Discount = 1 });

        Assert.Equal(1, learner.Step(learner.Initial, new(0, 'a', 1, 1, Ending.Terminated)).Steps);
        Assert.Contains("state '1'", Assert.Throws<KtdException>(() => learner.Step(learner.Initial, new(0, 'a', 1, 1))).Message);
    }
}
