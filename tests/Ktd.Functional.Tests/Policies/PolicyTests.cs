using Ktd.Functional.Tests.Core;
using MathNet.Numerics.Distributions;
using Chooser = Ktd.Functional.Policy<Ktd.Functional.KalmanState, int, int>;

namespace Ktd.Functional.Tests.Policies;

[Trait("Category", "Widths")]
public class PolicyTests
{
    private const int Draws = 20_000;

    private static readonly KtdOptions Options = new() { Discount = 0.9 };

    private static readonly Dictionary<string, Func<KalmanLearner<int, int>, Chooser>> Makers = new()
    {
        ["uniform"] = Policy.Uniform,
        ["greedy"] = Policy.Greedy,
        ["epsilon"] = learner => Policy.EpsilonGreedy(learner, 0.3),
        ["softmax"] = learner => Policy.Softmax(learner, 2),
        ["active"] = Policy.Active,
        ["optimistic"] = learner => Policy.Optimistic(learner, 2),
        ["thompson"] = Policy.Thompson,
    };

    public static TheoryData<string> Names => [.. Makers.Keys];

    [Fact]
    public void Greedy_breaks_ties_evenly() =>
        AssertShares([0, 1 / 3.0, 1 / 3.0, 0, 1 / 3.0], Policy.Greedy(Bandit(5)), Belief.Isotropic([1, 2, 2, -3, 2], 1));

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(1)]
    public void Epsilon_is_spread_over_all_the_actions(double epsilon) =>
        AssertShares([epsilon / 3, 1 - (2 * epsilon / 3), epsilon / 3],
            Policy.EpsilonGreedy(Bandit(3), epsilon), Belief.Isotropic([1, 2, 0], 1));

    [Fact]
    public void Softmax_follows_the_Boltzmann_distribution() =>
        AssertShares([1 / 14.0, 4 / 14.0, 9 / 14.0], Policy.Softmax(Bandit(3), 0.5), Belief.Isotropic([0, Math.Log(2), Math.Log(3)], 1));

    [Theory]
    [InlineData(1000, 999, 0.01, 1)]
    [InlineData(-1000, -999, 0.01, 0)]
    [InlineData(1e308, -1e308, 1e-300, 1)]
    [InlineData(1000, 1000, 1e-320, 0.5)]
    public void Softmax_survives_extreme_values(double first, double second, double temperature, double share) =>
        AssertShares([share, 1 - share], Policy.Softmax(Bandit(2), temperature), Belief.Isotropic([first, second], 1));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Active_chooses_in_proportion_to_the_deviations(bool linear) =>
        AssertShares([1 / 6.0, 2 / 6.0, 3 / 6.0], Policy.Active(Bandit(3, linear)), Belief.Diagonal([9, 0, -9], [1, 4, 9]));

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.9, 0)]
    [InlineData(1.1, 1)]
    [InlineData(-2, 2)]
    public void Optimism_weighs_the_deviation_against_the_mean(double deviations, int best)
    {
        var belief = Belief.Diagonal([5, 3, 4], [1, 9, 0.01]);
        int Chosen(bool linear) => Policy.Optimistic(Bandit(3, linear), deviations).Choose(new(belief), 0, default).Action;
        Assert.All([true, false], linear => Assert.Equal(best, Chosen(linear)));
    }

    [Theory]
    [InlineData(3, true, false)]
    [InlineData(3, true, true)]
    [InlineData(3, false, false)]
    [InlineData(33, true, false)]
    public void Thompson_chooses_each_action_as_often_as_it_is_best(int actions, bool linear, bool asCovariance)
    {
        // With equal means, the chance that one of three is highest is an orthant probability. Any others are hopeless.
        double[,] p = { { 4, 1.8, -1 }, { 1.8, 1, -0.2 }, { -1, -0.2, 2 } };
        double Share(int i, int j, int k) => 0.25 + (Math.Asin((p[i, i] - p[i, j] - p[i, k] + p[j, k])
            / Math.Sqrt((p[i, i] + p[j, j] - (2 * p[i, j])) * (p[i, i] + p[k, k] - (2 * p[i, k])))) / (2 * Math.PI));

        var covariance = new double[actions, actions];
        for (var i = 0; i < actions * actions; i++)
        {
            var (row, column) = Math.DivRem(i, actions);
            covariance[row, column] = row < 3 && column < 3 ? p[row, column] : row == column ? 1 : 0;
        }

        var belief = Belief.Full([0, 0, 0, .. Enumerable.Repeat(-100.0, actions - 3)], covariance);
        var dense = new Belief(belief.Means, belief.Form.ToDense(new(actions)));
        AssertShares(
            [Share(0, 1, 2), Share(1, 0, 2), Share(2, 0, 1), .. new double[actions - 3]],
            Policy.Thompson(Bandit(actions, linear)), asCovariance ? dense : belief);
    }

    [Fact]
    public void Thompson_weighs_a_lead_against_its_deviation()
    {
        var share = Normal.CDF(0, Math.Sqrt(5), 1);
        AssertShares([share, 1 - share], Policy.Thompson(Bandit(2)), Belief.Diagonal([1, 0], [1, 4]));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Actions_with_the_same_features_are_equally_likely_even_without_any_deviation(string name) =>
        Assert.All([0, 0.7], size =>
        {
            var same = Features.Dense<(int, int)>(2, (_, features) => features.Fill(size)).WithActions(_ => [0, 1, 2]);
            AssertShares([1 / 3.0, 1 / 3.0, 1 / 3.0], Makers[name](Learner.KtdQ(same, Options)), Belief.Diagonal([1, 2], [3, 0.7]));
        });

    [Fact]
    public void Active_never_chooses_a_certain_action_beside_an_uncertain_one()
    {
        var parity = Features.Dense<(int State, int Action)>(1, (pair, features) => features[0] = pair.Action % 2);
        var model = parity.WithActions(_ => [0, 1, 2]);
        AssertShares([0, 1, 0], Policy.Active(Learner.KtdQ(model, Options)), Belief.Isotropic([0], 1));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void An_illegal_action_is_never_chosen_however_good_or_uncertain(string name)
    {
        var learner = Learner.KtdQ(Bandit(4).Model.WithLegalActions(_ => [3, 1]), Options);
        AssertShares([0, 0.5, 0, 0.5], Makers[name](learner), Belief.Diagonal([100, 0, 100, 0], [100, 1, 100, 1]));

        var stuck = Learner.KtdQ(learner.Model.WithLegalActions(_ => []), Options);
        var failure = Assert.Throws<KtdException>(() => Makers[name](stuck).Choose(stuck.Initial, 0, default));
        Assert.Contains("no legal action", failure.Message, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_choice_depends_only_on_its_arguments_and_allocates_nothing(string name)
    {
        var learner = Bandit(3);
        var (policy, state) = (Makers[name](learner), learner.Initial);
        (int, RandomSource) Choose(int seed) => policy.Choose(state, 0, RandomSource.FromSeed(seed));
        var seeds = Enumerable.Range(0, 2000);
        Assert.Equal(seeds.Select(Choose), seeds.AsParallel().AsOrdered().Select(Choose).ToArray());

        var allocated = Allocation.Of(() =>
        {
            for (var seed = 0; seed < 2000; seed++)
            {
                Choose(seed);
            }
        });
        Assert.InRange(allocated, 0, 2000);
    }

    [Fact]
    public void A_value_policy_reads_any_learner_and_any_number_of_actions()
    {
        var model = Features.Constant<int>().PerAction(Enumerable.Range(0, 300));
        var learner = Learner.QLearning(model, new() { Discount = 0, LearningRate = LearningRate.Constant(1) });
        Assert.Equal(299, Policy.Greedy(learner).Choose(learner.Fold([new(0, 299, 1, 0)]), 0, default).Action);
    }

    [Fact]
    public void Bad_settings_and_states_of_another_size_are_named()
    {
        var learner = Bandit(2);
        (string Names, Func<object> Attempt)[] faults =
        [
            ("ε", () => Policy.EpsilonGreedy(learner, 1.5)),
            ("temperature", () => Policy.Softmax(learner, 0)),
            ("deviations", () => Policy.Optimistic(learner, double.NaN)),
            ("dimension 3", () => Policy.Greedy(learner).Choose(Bandit(3).Initial, 0, default)),
            ("dimension 3", () => Policy.Active(learner).Choose(Bandit(3).Initial, 0, default)),
            ("dimension 3", () => Policy.Thompson(learner).Choose(Bandit(3).Initial, 0, default)),
        ];
        static string MessageOf(Func<object> attempt) => Assert.Throws<KtdException>(attempt).Message;
        Assert.All(faults, fault => Assert.Contains(fault.Names, MessageOf(fault.Attempt), StringComparison.Ordinal));
    }

    /// <summary>One state, in which Q(a) is the a-th parameter.</summary>
    private static KalmanLearner<int, int> Bandit(int actions, bool linear = true)
    {
        var model = linear ? Features.Constant<int>() : Model.FromFunction<int>([0], (theta, _) => theta[0]);
        return Learner.KtdQ(model.PerAction(Enumerable.Range(0, actions)), Options);
    }

    /// <summary>Each share must lie within 4.5 standard errors, so a share of 0 or 1 is exact.</summary>
    private static void AssertShares(double[] expected, Chooser policy, Belief belief)
    {
        var (counts, state, random) = (new double[expected.Length], new KalmanState(belief), RandomSource.FromSeed(1));
        for (var i = 0; i < Draws; i++)
        {
            (var action, random) = policy.Choose(state, 0, random);
            counts[action]++;
        }

        Assert.All(expected, (share, action) => Assert.Equal(share, counts[action] / Draws, 4.5 * Math.Sqrt(share * (1 - share) / Draws)));
    }
}
