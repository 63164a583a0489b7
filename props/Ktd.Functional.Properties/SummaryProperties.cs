using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

[Trait("Category", "Widths")]
public class SummaryProperties
{
    private static readonly double[] Lambdas = [0, 0.6, 1];
    private static readonly LstdOptions LeastSquares = new() { Discount = 0.9, PriorVariance = 2, NoiseVariance = 0.5 };

    [Theory]
    [MemberData(nameof(Sizes), MemberType = typeof(Samples))]
    public void Dense_summaries_obey_their_laws(int size) => Verify(Features.Raw(size), Generate.Vectors(size));

    [Theory]
    [InlineData(2)]
    [InlineData(9)]
    [InlineData(40)]
    public void Tabular_summaries_obey_their_laws(int size) => Verify(Features.Tabular(size), Generate.Elements(Enumerable.Range(0, size)));

    [Fact]
    public void Tiled_summaries_obey_their_laws() => Verify(Features.Tiles([new(-1, 1), new(-1, 1)], 3, 3), Generate.Vectors(2));

    [Fact]
    public void Summaries_with_actions_obey_their_laws()
    {
        var features = Features.Raw(3).PerAction([0, 1, 2]);
        var logs = Generate.Logs(Generate.Vectors(3), features);
        var learners = Lambdas.Select(lambda => Learner.XktdSarsa(features, Options, lambda)).Append(Learner.KtdSarsa(features, Options));
        Law.Verify(learners.SelectMany(learner => SummaryLaws.All(learner, learner.Summariser(), logs)), Trials());
        var lstd = Learner.LstdSarsa(features, LeastSquares, 0.6);
        Law.Verify(SummaryLaws.All(lstd, lstd.Summariser(), logs), Trials());
    }

    [Fact]
    public void A_summary_equals_the_filter_under_any_options()
    {
        var (features, logs) = (Features.Raw(5), Generate.Logs(Generate.Vectors(5)));
        Law.ForAll("Under any options", Generate.Options(5), options =>
        {
            var learner = Learner.XktdV(features, options, 0.8);
            return SummaryLaws.EqualsFilter(learner, learner.Summariser(), logs).Check(trials: 3)?.ToString();
        }).Verify(3 * Trials());
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.6)]
    [InlineData(1.0)]
    public void A_log_of_several_batches_equals_the_filter_on_any_number_of_threads(double lambda)
    {
        const int Length = 5000;
        var learner = Learner.XktdV(Features.Raw(5), Options, lambda);
        var summariser = learner.Summariser();
        Law.ForAll("A long log", Generate.Logs(Generate.Vectors(5)), log =>
        {
            var repeated = Enumerable.Repeat(log, Length).SelectMany(steps => steps).Take(Length).ToArray();
            var summary = summariser.Fold(repeated);
            var (actual, expected) = (summariser.ToState(summary).Belief, learner.Fold(repeated).Belief);
            Assert.Equal(summary, summariser.FoldParallel(repeated, threads: 3));
            Assert.InRange((actual.MeanVector() - expected.MeanVector()).InfinityNorm(), 0, 1e-8);
            Assert.InRange((actual.CovarianceMatrix() - expected.CovarianceMatrix()).InfinityNorm(), 0, 1e-8);
            return null;
        }).Verify(Trials(40));
    }

    private static void Verify<TObservation>(Features<TObservation> features, FsCheck.Arbitrary<TObservation> observations)
    {
        var (logs, size) = (Generate.Logs(observations), features.ParameterCount);
        var learners = Lambdas.Select(lambda => Learner.XktdV(features, Options, lambda)).Append(Learner.KtdV(features, Options));
        Law.Verify(learners.SelectMany(learner => SummaryLaws.All(learner, learner.Summariser(), logs)), Trials(2 * size), seed: size);
        var leastSquares = Lambdas.Select(lambda => Learner.Lstd(features, LeastSquares, lambda));
        Law.Verify(leastSquares.SelectMany(learner => SummaryLaws.All(learner, learner.Summariser(), logs)), Trials(2 * size), seed: size);
    }
}
