using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Policies;

/// <summary>The code of docs/learners.md.</summary>
public class ManualTests
{
    [Fact]
    public void A_policy_of_your_own_can_build_on_the_others()
    {
        var grid = new SlipperyGrid();
        var learner = Learner.QLearning(grid.Features, new() { Discount = 0.9, LearningRate = LearningRate.Decaying(0.5, 200) });

        // Explores at first, and less as it learns.
        var policy = Policy.Create((TdState state, int cell, RandomSource random) =>
            Policy.EpsilonGreedy(learner, 1000.0 / (1000 + state.Steps)).Choose(state, cell, random));

        var (action, next) = policy.Choose(learner.Initial, 0, RandomSource.FromSeed(1));

        Assert.Equal((action, next), Policy.EpsilonGreedy(learner, 1).Choose(learner.Initial, 0, RandomSource.FromSeed(1)));
        var trained = grid.Learn(learner, policy, next, episodes: 500, maxSteps: 100).Last().State;
        Assert.Equal(Direction.Right, learner.BestAction(trained, 2));
    }
}
