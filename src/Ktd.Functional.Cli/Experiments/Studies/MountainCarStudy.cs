using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>Beyond the paper: on-policy control, with the learner steering as it learns.</summary>
internal static class MountainCarStudy
{
    private const int Episodes = 50;

    private static readonly MountainCar Car = new();

    public static Findings Run(Trials trials)
    {
        var features = Features.Rbf(Car.Box, perAxis: 6).PerAction(Car.Actions);
        var kalman = Learner.KtdSarsa(features, new() { Discount = 0.99, PriorVariance = 10, ProcessNoise = ProcessNoise.Additive(0.01) });
        var direct = Learner.Sarsa(features, new() { Discount = 0.99, LearningRate = LearningRate.Constant(0.03) }, lambda: 0.9);
        var curves = trials.Compare(100, Checkpoints.Every(1, Episodes), Online("KTD-SARSA", 0, kalman), Online("SARSA(0.9)", 3, direct));
        return new(
            "mountain-car",
            new Chart(new("Episode") { Min = 0, Max = Episodes }, new("Steps to the goal") { Min = 0 }, curves.Series(Statistic.Mean))
            {
                Title = "Beyond the paper: KTD-SARSA on mountain car",
            },
            curves.Trials,
            "The mean length of each training episode, cut at 1,000 steps, in its 95% interval; lower is better. "
            + "Both act greedily on 6 × 6 Gaussian kernels "
            + "for each action, with γ = 0.99. KTD-SARSA has P₀ = 10·I, noise 1 and additive process noise 0.01; "
            + "SARSA(λ) has rate 0.03. Both were tuned on seed 1000.",
            []);
    }

    // Values start at zero, above any true one, so the greedy policy explores by itself.
    private static Contender Online<TState>(string name, int colour, ActionLearner<TState, double[], int> learner) =>
        new(name, colour, random =>
        {
            var turns = Car.Learn(learner, Policy.Greedy(learner), random, Episodes, maxSteps: 1_000);
            return turns.Select(turn => turn.Transition).EpisodeLengths();
        });
}
