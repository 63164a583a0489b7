using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Summaries;

public class SummaryRefusalTests
{
    private static readonly KtdOptions Options = new() { Discount = 0.9 };

    public static TheoryData<Transition<double[]>> BadTransitions =>
    [
        new Transition<double[]>([1, 2], double.NaN, [1, 2]),
        new Transition<double[]>([1, double.PositiveInfinity], 0, [1, 2]),
        new Transition<double[]>([1, 2], 0, [1e80, 2]),
        new Transition<double[]>([1, 2, 3], double.NaN, [1, 2]),
        new Transition<double[]>([1, 2], 0, null!),
        new Transition<double[]>([1, 2], 0, [1, 2], (Ending)7),
        new Transition<double[]>([1, 2], double.NaN, [1, 2]) { NoiseVariance = 0 },
    ];

    [Theory]
    [MemberData(nameof(BadTransitions), DisableDiscoveryEnumeration = true)]
    public void A_bad_transition_gives_the_filters_error_and_the_last_good_summary(Transition<double[]> bad)
    {
        var learner = Learner.XktdV(Features.Raw(2), Options);
        var summariser = learner.Summariser();
        foreach (var (index, endRate) in new[] { (0, 0.1), (2_048, 0.1), (4_095, 0), (5_000, 0.1) })
        {
            var walk = Logs.Walk(9_000, endRate);
            var good = Array.ConvertAll(walk, t => new Transition<double[]>([1, t.State], t.Reward, [1, t.NextState], t.Ending));
            var later = bad with { Reward = double.NegativeInfinity };
            Transition<double[]>[] log = [.. good[..index], bad, .. good[index..7_000], later, .. good[7_000..]];
            var expected = Assert.Throws<FoldException<KalmanState>>(() => learner.Fold(log));

            Assert.All([1, 4], threads =>
            {
                var failure = Assert.Throws<FoldException<Summary>>(() => summariser.FoldParallel(log, threads));
                Assert.Equal((expected.Message, expected.Kind, index), (failure.Message, failure.Kind, failure.Index));
                Assert.Equal(summariser.Fold(good[..index]), failure.LastState);
            });
        }
    }

    [Fact]
    public void A_failing_source_passes_through_and_is_disposed()
    {
        var (summariser, disposed) = (Logs.Learner("small", 1).Summariser(), 0);
        IEnumerable<Transition<int>> Source(double lastReward)
        {
            try
            {
                foreach (var transition in Logs.Walk(7_000).Append(new Transition<int>(0, lastReward, 0)))
                {
                    yield return transition;
                }

                throw new IOException("The disk is gone.");
            }
            finally
            {
                disposed++;
            }
        }

        Assert.Throws<IOException>(() => summariser.FoldParallel(Source(0), 3));
        Assert.Equal(7_000, Assert.Throws<FoldException<Summary>>(() => summariser.FoldParallel(Source(double.NaN), 3)).Index);
        Assert.Equal(2, disposed);
    }

    [Fact]
    public void An_endless_stream_stops_at_its_bad_transition()
    {
        var stream = Enumerable.InfiniteSequence(0L, 1L).Select(i => new Transition<int>(1, i == 10_000 ? 1e120 : 1, 2));

        var summariser = Logs.Learner("small", null).Summariser();
        Assert.Contains("Transition 10000: The reward is 1E+120", Refusal(() => summariser.FoldParallel(stream, 3)));
    }

    [Fact]
    public void Learners_that_depend_on_the_order_have_no_summariser()
    {
        Assert.All([ProcessNoise.Proportional(0.1), ProcessNoise.Additive(0.1)], noise =>
            {
                var drifting = Learner.KtdV(Features.Raw(2), Options with { ProcessNoise = noise });
                Assert.Contains("process noise", Refusal(() => drifting.Summariser()));
            });
        Assert.Contains("fixed-point", Refusal(() => Learner.FixedPointV(Features.Raw(2), Options).Summariser()));
        Assert.Contains("fixed-point", Refusal(() => Learner.FixedPointQ(Features.Raw(2).PerAction([0, 1]), Options).Summariser()));
        Assert.Contains("nonlinear", Refusal(() => Learner.KtdV(Model.Perceptron(2, [2], seed: 1), Options).Summariser()));
        Assert.Contains("KTD-Q", Refusal(() => Learner.KtdQ(Features.Raw(2).PerAction([0, 1]), Options).Summariser()));
        Assert.True(Learner.KtdQ(Features.Raw(2).PerAction([0, 1]), Options).TrySummariser().IsFail);
    }

    [Fact]
    public void Summaries_with_other_settings_neither_merge_nor_resume()
    {
        var (features, log) = (Logs.Features("small"), Logs.Walk(20, ownVariances: true));
        var summary = Learner.XktdV(features, Options).Summariser().Fold(log);
        (KalmanLearner<int> Learner, string Reason)[] others =
        [
            (Learner.KtdV(features, Options), "one is for XKTD-V and the other for KTD-V"),
            (Learner.XktdV(Logs.Features("dense"), Options), "one has 5 features and the other 53"),
            (Learner.XktdV(features, Options with { Discount = 0.5 }), "the discount γ is 0.9 in one and 0.5 in the other"),
            (Learner.XktdV(features, Options, 0.5), "the trace decay λ is 1 in one and 0.5 in the other"),
            (Learner.XktdV(features, Options with { NoiseVariance = 2 }), "the noise variance is 1 in one and 2 in the other"),
        ];

        Assert.All(others, other =>
        {
            var summariser = other.Learner.Summariser();
            Assert.Contains(other.Reason, Refusal(() => summary.Merge(summariser.Fold(log))));
            Assert.Contains(other.Reason, Refusal(() => summariser.Step(summary, log[0])));
            Assert.Contains(other.Reason, Refusal(() => summariser.ToState(summary)));
        });
    }

    [Fact]
    public void Nearly_collinear_features_under_a_vague_prior_are_left_to_the_filter()
    {
        KalmanLearner<int> LearnerFor(double offset) =>
            Learner.KtdV(
                Features.FromFunction(2, (int state) => [1, offset + (state / 200.0)]), Options with { PriorVariance = 1e12 });
        var log = Logs.Walk(1_000);
        var (centred, shifted) = (LearnerFor(0).Summariser(), LearnerFor(1e6).Summariser());

        Close.To(LearnerFor(0).Fold(log).Belief, centred.ToState(centred.Fold(log)).Belief);
        Assert.Equal(ErrorKind.IllConditioned, Assert.Throws<KtdException>(() => shifted.ToState(shifted.Fold(log))).Kind);
        Assert.True(shifted.TryToState(shifted.Fold(log)).IsFail);
    }

    private static string Refusal(Func<object> attempt) => Assert.ThrowsAny<KtdException>(attempt).Message;
}
