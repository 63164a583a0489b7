using System.Text.Json;

namespace Ktd.Functional.Tests.Filtering;

public class DiagonalTests
{
    private const int Size = 12;

    /// <summary>Three features for each state. Some states repeat an index, as hashing does.</summary>
    private static readonly Features<int> Overlapping = Features.Sparse<int>(Size, 3, (state, indices, values) =>
    {
        ((ReadOnlySpan<int>)[state % Size, state * 5 % Size, (state + 7) % Size]).CopyTo(indices);
        ((ReadOnlySpan<double>)[1, 0.5, -0.25]).CopyTo(values);
        return 3;
    });

    private static readonly KtdOptions Options = new() { Discount = 0.9, NoiseVariance = 0.7, Prior = Belief.KeptDiagonal(Size, 3) };

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(0, 0.02, 0)]
    [InlineData(0, 1e-7, 0.01)]
    [InlineData(0.6, 0, 0)]
    [InlineData(1, 0.01, 0.02)]
    public void It_follows_the_plain_recursion_that_drifts_every_variance_at_every_step(double lambda, double eta, double q)
    {
        var options = Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(eta) };
        var log = Log(300);

        var belief = Learner.XktdV(Overlapping, options, lambda).Fold(log).Belief;

        var (mean, variances) = PlainRecursion(log, lambda, eta, q);
        Assert.All(Enumerable.Range(0, Size), i => Assert.Equal(mean[i], belief.Mean[i], 1e-7));
        Assert.All(Enumerable.Range(0, Size), i => Assert.Equal(1, belief.Covariance()[i, i] / variances[i], 1e-7));
    }

    [Fact]
    public void With_one_feature_for_each_state_the_fixed_point_filter_loses_nothing()
    {
        var drift = ProcessNoise.Additive([.. Enumerable.Range(0, Size).Select(i => 0.01 * i)]);
        var options = Options with { ProcessNoise = drift };
        var diagonal = Learner.FixedPointV(Features.Tabular(Size), options);
        var full = Learner.FixedPointV(Features.Tabular(Size), options with { Prior = null, PriorVariance = 3 });

        var (ours, theirs) = (diagonal.Fold(Log(300)), full.Fold(Log(300)));

        Assert.All(Enumerable.Range(0, Size), state =>
        {
            Assert.Equal(full.Estimate(theirs, state).Mean, diagonal.Estimate(ours, state).Mean, 1e-9);
            Assert.Equal(full.Estimate(theirs, state).Std, diagonal.Estimate(ours, state).Std, 1e-9);
        });
    }

    [Fact]
    public void With_lambda_each_state_moves_toward_its_lambda_return_by_its_own_gain()
    {
        var learner = Learner.FixedPointV(Features.Tabular(Size), Options, lambda: 0.5);
        Transition<int>[] log = [new(0, 1, 1), new(1, 2, 2), new(2, 4, 3, Ending.Truncated), new(4, 8, 5, Ending.Terminated)];

        var state = learner.Fold(log);

        // Every value starts at 0 and is visited once, so the λ-returns are sums of rewards that fade by γλ = 0.45.
        double[] returns = [1 + (0.45 * 2) + (0.45 * 0.45 * 4), 2 + (0.45 * 4), 4, 0, 8];
        Assert.All(Enumerable.Range(0, 5), s => Assert.Equal(3 / (3 + 0.7) * returns[s], learner.Value(state, s), 1e-12));
    }

    [Fact]
    public void A_repeated_index_counts_as_one_feature_in_a_deviation()
    {
        var learner = Learner.KtdV(Overlapping, Options);

        // State 0 has 1 and 0.5 at index 0, and −0.25 at index 7.
        Assert.Equal(Math.Sqrt(3 * ((1.5 * 1.5) + (0.25 * 0.25))), learner.Estimate(learner.Initial, 0).Std, 1e-12);
    }

    [Fact]
    public void The_public_steps_keep_it_diagonal_and_equal_the_named_learner()
    {
        var drift = ProcessNoise.Proportional(0.01);
        var belief = Options.Prior!;
        var log = Log(50).Select(step => step with { Ending = Ending.Terminated });
        foreach (var step in log)
        {
            var predicted = Kalman.Predict(belief, drift);
            belief = Kalman.Correct(predicted, Overlapping.Of(step.State), step.Reward, ObservationNoise.White(0.7)).Belief;
        }

        var named = Learner.KtdV(Overlapping, Options with { ProcessNoise = drift });
        var expected = named.Fold(log).Belief;
        Assert.All(Enumerable.Range(0, Size), i => Assert.Equal(expected.Mean[i], belief.Mean[i], 1e-12));
        Assert.All(Enumerable.Range(0, Size), i => Assert.Equal(expected.Covariance()[i, i], belief.Covariance()[i, i], 1e-12));
        Assert.Equal(0, belief.Covariance()[0, 7]);
    }

    [Fact]
    public void A_parameter_that_is_never_seen_stops_at_its_ceiling()
    {
        var learner = Learner.FixedPointV(Features.Tabular(Size), Options with { ProcessNoise = ProcessNoise.Proportional(0.5) });

        var state = learner.Fold(Enumerable.Repeat(new Transition<int>(0, 1, 0, Ending.Terminated), 5000));

        Assert.Equal(new Estimate(0, Math.Sqrt(3e6)), learner.Estimate(state, 1));
    }

    [Fact]
    public void Every_policy_reads_it_at_a_million_parameters()
    {
        const int States = 500_000;
        var features = Features.Sparse<int>(States, 1, (state, indices, values) =>
        {
            (indices[0], values[0]) = (state, 1);
            return 1;
        });
        var options = Options with { Prior = Belief.KeptDiagonal(2 * States, 100) };
        var learner = Learner.FixedPointQ(features.PerAction(["stay", "go"]), options);
        var tried = new Transition<int, string>(499_999, "go", 5, 0, Ending.Terminated);

        var state = learner.Fold(Enumerable.Repeat(tried, 1000));

        double ShareOfGo(Policy<KalmanState, int, string> policy) =>
            Enumerable.Range(0, 2000).Count(seed => policy.Choose(state, 499_999, RandomSource.FromSeed(seed)).Action == "go") / 2000.0;

        // Going is known to be worth 5, and staying is N(0, 10²), which lies below that with chance Φ(0.5) = 0.691.
        Assert.Equal(0.691, ShareOfGo(Policy.Thompson(learner)), 0.04);
        Assert.Equal(1, ShareOfGo(Policy.Greedy(learner)));
        Assert.Equal(0, ShareOfGo(Policy.Optimistic(learner, 1)));
        Assert.Contains("full covariance", Assert.Throws<KtdException>(() => state.Belief.Covariance()).Message);
    }

    [Fact]
    public void What_would_need_the_whole_covariance_is_refused_before_any_data()
    {
        var fullNoise = ProcessNoise.Additive(Belief.Isotropic(new double[Size], 1).Covariance());
        Action[] attempts =
        [
            () => Learner.KtdV(Overlapping, Options with { ProcessNoise = fullNoise }),
            () => Learner.KtdQ(Features.Tabular(Size / 2).PerAction([0, 1]), Options),
            () => Learner.KtdV(Overlapping, Options).Summariser(),
            () => Learner.FixedPointV(Overlapping, Options with { Prior = null }, lambda: 0.5),
        ];

        Assert.All(attempts, attempt => Assert.Contains("diagonal", Assert.Throws<KtdException>(attempt).Message));
    }

    [Fact]
    public void Its_settings_and_checkpoints_are_not_mistaken_for_a_full_beliefs()
    {
        var full = Learner.KtdV(Overlapping, Options with { Prior = Belief.Isotropic(new double[Size], 3) });
        var diagonal = Learner.KtdV(Overlapping, Options);
        var checkpoint = diagonal.Checkpointer().Save(diagonal.Fold(Log(20)));

        Assert.Equal(Options, JsonSerializer.Deserialize<KtdOptions>(JsonSerializer.Serialize(Options)));
        Assert.Equal(diagonal.Fold(Log(20)), diagonal.Checkpointer().Load(checkpoint));
        Assert.Contains("diagonal", Assert.Throws<KtdException>(() => full.Checkpointer().Load(checkpoint)).Message);
    }

    [Fact]
    public void A_saved_fixture_opens_in_mid_episode_and_goes_on()
    {
        var learner = Learner.XktdV(Overlapping, Options with { ProcessNoise = ProcessNoise.Additive(0.02).WithEta(0.01) });
        var path = Path.Combine(AppContext.BaseDirectory, "Fixtures", "learners", "xktd-diagonal.v2.snapshot");

        var resumed = learner.Resume(Snapshot.Load<KalmanState>(File.ReadAllBytes(path))).Fold(Log(40).Skip(17));

        var (mean, _) = PlainRecursion(Log(40), lambda: 1, eta: 0.01, q: 0.02);
        Assert.All(Enumerable.Range(0, Size), i => Assert.Equal(mean[i], resumed.Belief.Mean[i], 1e-7));
    }

    private static Transition<int>[] Log(int count)
    {
        var random = new Random(5);
        int[] states = [.. Enumerable.Range(0, 301).Select(_ => random.Next(Size))];
        Ending EndingAt(int t) => (t % 14) switch { 6 => Ending.Terminated, 13 => Ending.Truncated, _ => Ending.Continuing };
        return [.. Enumerable.Range(0, count).Select(t => new Transition<int>(states[t], random.NextDouble(), states[t + 1], EndingAt(t)))];
    }

    /// <summary>Whitens each episode into independent observations y = zᵀθ + noise, and keeps a dense vector of precisions.</summary>
    private static (double[] Mean, double[] Variances) PlainRecursion(Transition<int>[] log, double lambda, double eta, double q)
    {
        const double Noise = 0.7;
        var mean = new double[Size];
        var variances = Enumerable.Repeat(3.0, Size).ToArray();
        var (z, y, own) = (new double[Size], 0.0, Noise);
        foreach (var step in log)
        {
            var discount = step.Ending == Ending.Terminated ? 0 : 0.9;
            var (here, next) = (Overlapping.Of(step.State), Overlapping.Of(step.NextState));
            z = [.. z.Select((kept, i) => kept + here[i] - (discount * next[i]))];
            y += step.Reward;
            variances = [.. variances.Select(variance => ((1 + eta) * variance) + q)];

            var carry = discount * lambda;
            var noise = own + (carry * carry * Noise);
            var error = y - z.Select((entry, i) => entry * mean[i]).Sum();
            var total = noise + z.Select((entry, i) => entry * entry * variances[i]).Sum();
            mean = [.. mean.Select((entry, i) => entry + (variances[i] * z[i] * error / total))];
            variances = [.. variances.Select((variance, i) => 1 / ((1 / variance) + (z[i] * z[i] / noise)))];

            var fade = step.EndsEpisode ? 0 : carry * Noise / noise;
            (z, y, own) = ([.. z.Select(entry => fade * entry)], fade * y, step.EndsEpisode ? Noise : Noise * own / noise);
        }

        return (mean, variances);
    }
}
