using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Summaries;

public class LspiTests
{
    private const int States = 12;

    private static readonly int[] Actions = [-1, 1];
    private static readonly LstdOptions Options = new() { Discount = 0.9, PriorVariance = 1e9 };

    private static ActionFeatures<int, int> Table => Features.Tabular(States).PerAction(Actions);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_table_finds_the_optimal_values_of_the_logged_model(bool restricted)
    {
        IReadOnlyList<int> Legal(int state) => restricted && state == 7 ? [-1] : Actions;
        var (learner, log) = (Learner.Lspi(Table.WithLegalActions(Legal), Options), SlipperyWalk(6_000));

        // Value iteration on the weighted averages of the same transitions.
        var groups = log.GroupBy(t => (t.State, t.Action)).ToArray();
        var exact = groups.ToDictionary(group => group.Key, _ => 0.0);
        double Best(int next) => Legal(next).Max(action => exact[(next, action)]);
        double Target(Transition<int, int> t) => t.Reward + (t.Ending.Discount(0.9) * Best(t.NextState));
        for (var sweep = 0; sweep < 200; sweep++)
        {
            exact = groups.ToDictionary(
                group => group.Key,
                group => group.Sum(t => Target(t) / (t.NoiseVariance ?? 1)) / group.Sum(t => 1 / (t.NoiseVariance ?? 1)));
        }

        var state = learner.Fold(log);

        Assert.True(state.Converged);
        Close.To(exact.Values, exact.Keys.Select(pair => learner.Value(state, pair.State, pair.Action)), 1e-8);
        Assert.Equal([-1, 1], [learner.BestAction(state, 0), learner.BestAction(state, 9)]);
    }

    [Fact]
    public void Dense_features_end_at_the_lstd_solution_of_their_own_greedy_policy()
    {
        var features = Features.Polynomial(1, 3).Adapt((int state) => new[] { (state / 6.0) - 1 }).PerAction(Actions);
        var options = Options with { PriorVariance = 5, NoiseVariance = 2 };
        var (learner, log) = (Learner.Lspi(features, options), SlipperyWalk(3_000));
        var state = learner.Fold(log);

        Assert.True(state.Converged);
        Close.To(
            Learner.LstdSarsa(features, options).Fold(log.Select(t => t.WithNextAction(learner.BestAction(state, t.NextState)))).Parameters,
            state.Parameters);
    }

    [Fact]
    public void Running_out_of_iterations_is_reported()
    {
        var state = Learner.Lspi(Table, Options, maxIterations: 2).Fold(SlipperyWalk(1_000));

        Assert.Equal((2, false), (state.Iterations, state.Converged));
    }

    [Fact]
    public void A_saved_state_goes_on_bit_for_bit_and_the_old_one_stays_valid()
    {
        var (learner, log) = (Learner.Lspi(Table, Options), SlipperyWalk(100));
        var early = learner.Fold(log[..37]);
        var resumed = log[37..].Aggregate(Snapshot.Load<LspiState>(Snapshot.Save(early)), learner.Step);
        learner.Step(early, log[99]);

        Assert.Equal(learner.Fold(log), resumed);
        Assert.Equal<double>(learner.Fold(log).Parameters, resumed.Parameters);
        Assert.Equal(learner.Fold(log[..37]), early);
        Assert.NotEqual(learner.Step(early, log[37]), learner.Step(early, log[37] with { Reward = 9 }));
        Assert.Equal(0, learner.Value(learner.Initial, 3, 1));
    }

    [Fact]
    public void A_bad_transition_is_refused_when_it_arrives()
    {
        var (learner, log) = (Learner.Lspi(Table, Options), SlipperyWalk(5));
        Transition<int, int> noiseless = new(1, 1, 0, 2) { NoiseVariance = 0 };
        Transition<int, int>[] bad = [new(1, 1, double.NaN, 2), new(1, 3, 0, 2), new(1, 1, 0, States), noiseless];

        Assert.All(bad, transition =>
        {
            var failure = Assert.Throws<FoldException<LspiState>>(() => learner.Fold([.. log, transition]));
            Assert.Equal((5, learner.Fold(log)), (failure.Index, failure.LastState));
        });
        var other = Learner.Lspi(Table, Options with { Discount = 0.5 });
        Assert.Contains("discount", Assert.Throws<KtdException>(() => other.Step(learner.Initial, log[0])).Message);
    }

    /// <summary>A move goes the wrong way one time in five. Stepping off the left end pays 1, and off the right end 2.</summary>
    private static Transition<int, int>[] SlipperyWalk(int count)
    {
        var random = new Random(4);
        return [.. Enumerable.Range(0, count).Select(i =>
        {
            var (state, action) = (random.Next(States), Actions[random.Next(2)]);
            var next = state + (random.Next(5) == 0 ? -action : action);
            return next is >= 0 and < States
                ? new(state, action, 0, next, i % 3 == 0 ? Ending.Truncated : Ending.Continuing) { NoiseVariance = i % 7 == 0 ? 4 : null }
                : new Transition<int, int>(state, action, next < 0 ? 1 : 2, state, Ending.Terminated);
        })];
    }
}
