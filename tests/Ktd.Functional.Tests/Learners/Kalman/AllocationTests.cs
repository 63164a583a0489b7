namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;

[Trait("Category", "Widths")]
public class AllocationTests
{
    [Fact]
    public void The_count_sees_an_array() => Assert.InRange(Allocation.Of(() => GC.KeepAlive(new byte[1000])), 1000, 1032);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.01, 0)]
    [InlineData(0.01, 0.001)]
    public void A_longer_Kalman_fold_allocates_no_more(double eta, double q)
    {
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(eta) };
        var (values, actions) = (Sample.Values(5, 1000), Sample.Actions(5, 1000));
        foreach (var model in new[] { Features.Raw(5), Model.Perceptron(5, [2], seed: 1) })
        {
            var perAction = model.PerAction([0, 1, 2]);
            AssertFlat(Learner.KtdV(model, options), values);
            AssertFlat(Learner.XktdV(model, options), values);
            AssertFlat(Learner.KtdSarsa(perAction, options), actions);
            AssertFlat(Learner.XktdSarsa(perAction, options), actions);
            AssertFlat(Learner.KtdQ(perAction, options), actions);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.001)]
    public void Nor_does_one_that_keeps_meeting_the_ceiling(double q)
    {
        // State 2 is never visited, so its variance reaches the ceiling within 150 steps.
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(0.1) };
        Transition<int>[] log = [.. Enumerable.Range(0, 1000).Select(i => new Transition<int>(i % 2, i % 2, 1 - (i % 2)))];
        AssertFlat(Learner.XktdV(Features.Tabular(3), options), log);
        AssertFlat(Learner.FixedPointV(Features.Tabular(3), options), log);
    }

    [Fact]
    public void Reused_room_leaks_nothing_between_folds_or_into_states_handed_out()
    {
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(0.001).WithEta(0.5) };
        double[] Blind(double[] state) => [state[0], state[1], 0];
        Transition<double[]>[] log = [.. Sample.Values(2, 100).Select(t => t.Map(Blind))];
        foreach (var model in new[] { Features.Raw(3), Sample.Opaque(Features.Raw(3)) })
        {
            var (used, tight) = (Learner.XktdV(model, options), Learner.XktdV(model, options with { PriorVariance = 0.01 }));
            Assert.Equal(Enumerable.Range(1, 100).Select(count => used.Steps(log[..count])), used.Scan(log).ToList()[^100..]);
            Assert.Equal(tight.Fold(log), used.Resume(tight.Initial).Fold(log));
        }
    }

    private static void AssertFlat<TInput>(Reducer<KalmanState, TInput> learner, TInput[] log)
    {
        TInput[] twice = [.. log, .. log];
        learner.Fold(twice);
        var once = Allocation.Of(() => learner.Fold(log));
        Assert.InRange(Allocation.Of(() => learner.Fold(twice)), 0, once);
    }
}
