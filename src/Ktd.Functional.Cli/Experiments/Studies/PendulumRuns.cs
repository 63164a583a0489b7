using System.Collections.Immutable;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli;

/// <summary>
/// The contenders on the pendulum, scored by their greedy policies. In a trial they all train from the same starts,
/// and are all tested from another set of starts.
/// </summary>
internal sealed class PendulumRuns(int[] checkpoints, int testEpisodes)
{
    private static readonly Pendulum Pendulum = new();

    private static readonly KtdOptions PaperOptions = new() { Discount = 0.95, PriorVariance = 10, NoiseVariance = 1 };

    private static readonly KalmanLearner<double[], int> PaperLearner = Learner.KtdQ(Pendulum.Features, PaperOptions);

    public string Method =>
        $"The mean length of {testEpisodes} greedy episodes, cut at 3,000 steps, in its 95% interval. "
        + "KTD-Q has γ = 0.95, P₀ = 10·I and noise 1.";

    public static ChartAxis Score { get; } = new("Steps balanced (at most 3,000)") { Min = 0, Max = 3_150 };

    public static IEnumerable<Transition<double[], int>> RandomEpisodes(RandomSource trial) => Pendulum.Transitions(Training(trial));

    public static IEnumerable<Transition<double[], int>> ActiveEpisodes(RandomSource trial) =>
        Explore(trial).Select(turn => turn.Transition);

    /// <summary>Beyond the paper: explore actively under a wide prior, and take the policy from 20 passes over the log.</summary>
    public static KalmanState TrainRecipe(RandomSource trial, int episodes)
    {
        var wide = UnscentedTransform.Scaled(alpha: 2.5 / Math.Sqrt(30), beta: 2, kappa: 0);
        var learner = Learner.KtdQ(Pendulum.Features, new() { Discount = 0.95, PriorVariance = 10_000, Transform = wide });
        var log = Pendulum.Learn(learner, Policy.Active(learner), Training(trial), episodes).Select(turn => turn.Transition).ToList();
        return learner.Replay(20).Step(learner.Initial, log);
    }

    public Contender Random(string name, int colour, UnscentedTransform transform)
    {
        var learner = Learner.KtdQ(Pendulum.Features, PaperOptions with { Transform = transform });
        return OnRandomEpisodes(name, colour, learner, state => state.Belief.Mean);
    }

    public Contender QLearning()
    {
        var learner = Learner.QLearning(Pendulum.Features, new() { Discount = 0.95, LearningRate = LearningRate.Decaying(0.5, 200) });
        return OnRandomEpisodes("Q-learning", 3, learner, state => state.Parameters);
    }

    public Contender Active() => new("KTD-Q, active", 1, trial =>
        Explore(trial).Where(turn => turn.Transition.EndsEpisode).At(checkpoints).Select(turn => Test(turn.State.Belief.Mean, trial)));

    public Contender Recipe() =>
        new("Replay recipe", 2, trial => checkpoints.Select(episodes => Test(TrainRecipe(trial, episodes).Belief.Mean, trial)));

    /// <summary>One 2-8-1 network for each action, with new initial weights in each trial.</summary>
    public Contender Perceptron() => new("KTD-Q, perceptron", 4, trial =>
    {
        var network = Model.Perceptron(inputs: 2, hidden: [8], seed: trial.Fork(2).NextInt(int.MaxValue).Value);
        var options = new KtdOptions { Discount = 0.95, PriorVariance = 0.03, NoiseVariance = 0.001 };
        var learner = Learner.KtdQ(network.PerAction(Pendulum.Actions), options);
        double Score(KalmanState state) => Balancing.MeanSteps(at => learner.BestAction(state, at), Testing(trial), testEpisodes);
        return States(learner, trial).Select(Score);
    });

    private static RandomSource Training(RandomSource trial) => trial.Fork(0);

    private static RandomSource Testing(RandomSource trial) => trial.Fork(1);

    private static IEnumerable<Experience<KalmanState, double[], int>> Explore(RandomSource trial) =>
        Pendulum.Learn(PaperLearner, Policy.Active(PaperLearner), Training(trial));

    private Contender OnRandomEpisodes<TState>(
        string name, int colour, Reducer<TState, Transition<double[], int>> learner, Func<TState, ImmutableArray<double>> parameters) =>
        new(name, colour, trial => States(learner, trial).Select(state => Test(parameters(state), trial)));

    private IEnumerable<TState> States<TState>(Reducer<TState, Transition<double[], int>> learner, RandomSource trial) =>
        learner.Scan(RandomEpisodes(trial), transition => transition.EndsEpisode).At(checkpoints);

    private double Test(ImmutableArray<double> parameters, RandomSource trial) =>
        Balancing.MeanSteps(parameters.AsSpan(), Testing(trial), testEpisodes);
}
