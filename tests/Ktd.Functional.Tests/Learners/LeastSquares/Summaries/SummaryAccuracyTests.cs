using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Summaries;

[Trait("Category", "Widths")]
public class SummaryAccuracyTests
{
    public static TheoryData<string, double?> Kinds => Logs.Kinds();

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_summary_gives_the_generalised_least_squares_posterior(string kind, double? lambda)
    {
        var (features, log) = (Logs.Features(kind), Logs.Walk(150, ownVariances: true, jumpRate: 0.03));
        var prior = CorrelatedPrior(features.ParameterCount);
        var summariser = Logs.Learner(kind, lambda, new() { Discount = 0.9, NoiseVariance = 0.7, Prior = prior }).Summariser();

        var differences = log.Select(t => Of(features, t.State) - (t.Ending.Discount(0.9) * Of(features, t.NextState)));
        var rows = Matrix<double>.Build.DenseOfRowVectors(differences);
        var weighted = NoiseCovariance(log, 0.9 * lambda, 0.7).Cholesky().Solve(rows).Transpose();
        var priorPrecision = prior.CovarianceMatrix().Inverse();
        var covariance = (priorPrecision + (weighted * rows)).Inverse();
        var rewards = Vector<double>.Build.DenseOfEnumerable(log.Select(t => t.Reward));
        var mean = covariance * ((priorPrecision * prior.MeanVector()) + (weighted * rewards));

        Close.To(mean, covariance, summariser.ToState(summariser.Fold(log)).Belief);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_filter_goes_on_from_a_summary_in_mid_episode(string kind, double? lambda)
    {
        (double, double, bool)[] cases = [(0.9, 0.1, true), (1, 0.05, false), (0.99, 0, true), (0, 0.1, true), (0.9, 1, false)];
        foreach (var (discount, endRate, ownVariances) in cases)
        {
            var learner = Logs.Learner(kind, lambda, new() { Discount = discount, NoiseVariance = 0.7 });
            var (summariser, log) = (learner.Summariser(), Logs.Walk(2_503, endRate, ownVariances));
            var (filtered, summed) = (learner.Fold(log[..2_500]), summariser.ToState(summariser.Fold(log[..2_500])));

            Close.To(filtered.Belief, summed.Belief);
            Close.To(learner.Resume(filtered).Fold(log[2_500..]).Belief, learner.Resume(summed).Fold(log[2_500..]).Belief);
            Assert.Equal(2_500, summed.Steps);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Merged_shards_equal_the_whole_with_the_prior_counted_once(string kind, double? lambda)
    {
        var prior = CorrelatedPrior(Logs.Features(kind).ParameterCount);
        var learner = Logs.Learner(kind, lambda, new() { Discount = 0.9, Prior = prior });
        var summariser = learner.Summariser();
        Transition<int>[][] shards = [Logs.Walk(90, seed: 1), Logs.Walk(2_100, ownVariances: true, seed: 2), Logs.Walk(1, seed: 3)];
        var whole = learner.Fold(shards.SelectMany(Logs.Truncated));
        var (a, b, c) = (summariser.Fold(shards[0]), summariser.Fold(shards[1]), summariser.Fold(shards[2]));
        var recovered = shards.Select(shard => summariser.FromState(learner.Fold(shard)));
        var fromFilters = recovered.Aggregate(Summary.Empty, (sum, shard) => sum.Merge(shard));

        Assert.Equal(a.Merge(b), b.Merge(a));
        Assert.Equal(a, a.Merge(Summary.Empty));
        Assert.Equal(a, Summary.Empty.Merge(a));
        Assert.All([a.Merge(b).Merge(c), c.Merge(a).Merge(b), a.Merge(b.Merge(c)), fromFilters], merged =>
        {
            Close.To(whole.Belief, summariser.ToState(merged).Belief);
            Assert.Equal(whole.Steps, merged.Steps);
        });
    }

    [Theory]
    [InlineData("small", 0.0)]
    [InlineData("small", 1.0)]
    [InlineData("tabular", 0.5)]
    [InlineData("tabular", 1.0)]
    public void Sarsa_summaries_equal_the_filter(string kind, double lambda)
    {
        var features = Logs.Features(kind).PerAction(Enumerable.Range(0, 9));
        var options = new KtdOptions { Discount = 0.95 };
        var learner = lambda == 0 ? Learner.KtdSarsa(features, options) : Learner.XktdSarsa(features, options, lambda);
        var log = Logs.WithActions(Logs.Walk(400), 9);
        var summariser = learner.Summariser();

        Close.To(learner.Fold(log).Belief, summariser.ToState(summariser.Fold(log)).Belief);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void One_summary_refits_under_another_prior_and_noise(string kind, double? lambda)
    {
        var log = Logs.Walk(301);
        var other = Logs.Learner(kind, lambda, new() { Discount = 0.9, NoiseVariance = 5, PriorVariance = 0.2 });
        var refitted = other.Summariser().ToState(Logs.Learner(kind, lambda).Summariser().Fold(log[..300]));

        Close.To(other.Fold(log).Belief, other.Step(refitted, log[300]).Belief);
    }

    [Fact]
    public void A_self_loop_truncated_every_five_steps_is_worth_ten()
    {
        var summariser = Learner.XktdV(Features.Tabular(8), new() { Discount = 0.9, PriorVariance = 1e6 }).Summariser();
        var log = Enumerable.Range(1, 5_000).Select(i => new Transition<int>(0, 1, 0, i % 5 == 0 ? Ending.Truncated : Ending.Continuing));

        Assert.Equal(10, summariser.ToState(summariser.Fold(log)).Belief.Mean[0], 1e-6);
    }

    [Theory]
    [InlineData(0, 1e4)]
    [InlineData(1e3, 10)]
    public void The_estimated_rounding_error_covers_the_real_one_without_dwarfing_it(double offset, double priorVariance)
    {
        // One-hot features beside a constant are collinear, and a far offset nearly so.
        var features = offset == 0
            ? Features.Tabular(5).Adapt((int state) => state % 5).WithConstant()
            : Features.FromFunction(2, (int state) => new[] { 1, offset + (state / 200.0) });
        var learner = Learner.KtdV(features, new() { Discount = 0.9, NoiseVariance = 0.7, PriorVariance = priorVariance });
        var (summariser, log) = (learner.Summariser(), Logs.Walk(20_000, endRate: 0));
        var (state, estimate) = summariser.Solve(summariser.Fold(log));
        var covariance = learner.Fold(log).Belief.CovarianceMatrix();

        var error = (state!.Belief.CovarianceMatrix() - covariance).FrobeniusNorm() / covariance.FrobeniusNorm();
        Assert.InRange(error, estimate / 1_000, estimate);
    }

    private static Vector<double> Of(Features<int> features, int state) => Vector<double>.Build.Dense(features.Of(state));

    private static Belief CorrelatedPrior(int size) =>
        Belief.Full(
            [.. Enumerable.Range(0, size).Select(i => Math.Sin(i + 1))],
            Matrix<double>.Build.Dense(size, size, (i, j) => 4 * Math.Pow(0.5, Math.Abs(i - j))).ToArray());

    /// <summary>The covariance of nᵢ = uᵢ₋₁ − decay·uᵢ (eq. 105), or of white noise if there is no decay.</summary>
    private static Matrix<double> NoiseCovariance(Transition<int>[] log, double? decay, double variance)
    {
        var mixing = Matrix<double>.Build.Dense(log.Length, 2 * log.Length);
        var deviations = Array.ConvertAll(log, t => Math.Sqrt(t.NoiseVariance ?? variance));
        for (var i = 0; i < log.Length; i++)
        {
            var starts = decay is null || i == 0 || log[i - 1].EndsEpisode;
            mixing[i, starts ? 2 * i : (2 * i) - 1] = deviations[starts ? i : i - 1];
            mixing[i, (2 * i) + 1] = -log[i].Ending.Discount(decay ?? 0) * deviations[i];
        }

        return mixing.TransposeAndMultiply(mixing);
    }
}
