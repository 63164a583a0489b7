namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;

/// <summary>A large linear fold takes many transitions in each pass over its factor. Nobody may be able to tell.</summary>
[Trait("Category", "Widths")]
public class BatchTests
{
    private const int Size = 130;

    private static readonly KtdOptions Drifting = Sample.Options with { ProcessNoise = ProcessNoise.Proportional(0.02) };
    private static readonly KalmanLearner<double[]> Xktd = Learner.XktdV(Features.Raw(Size), Drifting);
    private static readonly Transition<double[]>[] Log = Sample.Values(Size, 75);

    [Theory]
    [InlineData(128, 0, null)]
    [InlineData(131, 0.02, null)]
    [InlineData(133, 0, 1.0)]
    [InlineData(270, 0, 0.6)]
    [InlineData(141, 0.02, 0.6)]
    public void A_fold_has_the_bytes_of_repeated_steps(int size, double eta, double? lambda)
    {
        // Mostly two entries, and now and then too many to skip the zeros.
        var sparse = Features.Sparse<double[]>(size, 20, (state, indices, values) =>
        {
            var count = state[0] > 0.8 ? 20 : 2;
            for (var k = 0; k < count; k++)
            {
                indices[k] = (int)(Math.Abs(state[k + 1]) * size);
                values[k] = state[k + 21];
            }

            return count;
        });
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Proportional(eta) };
        var log = Sample.Values(size, 75).Select((t, i) => i % 5 == 0 ? t with { Discount = i % 3 / 2.0, Weight = 3 } : t).ToList();
        foreach (var features in new[] { Features.Raw(size), sparse })
        {
            var learner = lambda is { } decay ? Learner.XktdV(features, options, decay) : Learner.KtdV(features, options);
            AssertSame(learner.Steps(log), learner.Fold(log));
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.02)]
    [InlineData(1e-9)]
    public void So_does_one_that_meets_the_ceilings_or_must_screen_out_rounding(double noise)
    {
        var options = Sample.Options with { NoiseVariance = noise, ProcessNoise = ProcessNoise.Proportional(0.1) };
        var learner = Learner.XktdV(Features.Tabular(Size).WithConstant(), options, 0.8);
        Transition<int>[] log = [.. Enumerable.Range(0, 200).Select(i => new Transition<int>(i % 7, i % 3, (i + 1) % 7))];
        AssertSame(learner.Steps(log), learner.Fold(log));
    }

    [Fact]
    public void So_does_every_state_of_a_sparser_scan()
    {
        var states = Xktd.Scan(Log).ToList();
        foreach (var every in new[] { 2, 3, 4, 5, 11, 35 })
        {
            Assert.All(Xktd.Scan(Log, every).ToList(), state => AssertSame(states[(int)state.Steps - 1], state));
        }
    }

    [Theory]
    [InlineData(1, double.NaN)]
    [InlineData(20, double.NaN)]
    [InlineData(33, 1e200)]
    [InlineData(47, 1e200)]
    public void A_failure_has_its_exact_index_and_last_state(int index, double reward)
    {
        Transition<double[]>[] log = [.. Log[..index], Log[index] with { Reward = reward }, .. Log[(index + 1)..]];
        var failure = Assert.Throws<FoldException<KalmanState>>(() => Xktd.Fold(log));
        Assert.Equal(index, failure.Index);
        AssertSame(Xktd.Steps(log[..index]), failure.LastState);
        AssertSame(Xktd.SkipBad().Steps(log).State, Xktd.SkipBad().Fold(log).State);
    }

    [Fact]
    public void So_does_one_that_only_the_earlier_rows_cause()
    {
        // A huge reward on tiny features throws the mean so far that the next ordinary row cannot be used.
        var learner = Learner.KtdV(Features.Raw(Size), Sample.Options with { Discount = 0, PriorVariance = 1e10 });
        var huge = Log[10] with { Reward = 9e149, State = [.. Log[10].State.Select(x => x * 1e-5)] };
        Transition<double[]>[] log = [.. Log[..10], huge, .. Log[11..]];
        var failure = Assert.Throws<FoldException<KalmanState>>(() => learner.Fold(log));
        Assert.Equal(11, failure.Index);
        AssertSame(learner.Steps(log[..11]), failure.LastState);
    }

    [Fact]
    public void A_row_that_a_partner_refuses_is_not_learned()
    {
        var fussy = Reducer.Create(0, (int count, Transition<double[]> _) =>
            count == 20 ? throw new KtdException(ErrorKind.InvalidInput, "Enough.") : count + 1);
        var failure = Assert.Throws<FoldException<(KalmanState State, int)>>(() => Xktd.Zip(fussy).Fold(Log));
        AssertSame(Xktd.Steps(Log[..20]), failure.LastState.State);
    }

    [Fact]
    public void A_longer_fold_allocates_no_more()
    {
        Transition<double[]>[] twice = [.. Log, .. Log];
        Xktd.Fold(twice);
        var once = Allocation.Of(() => Xktd.Fold(Log));
        Assert.InRange(Allocation.Of(() => Xktd.Fold(twice)), 0, once);
    }

    private static void AssertSame(KalmanState expected, KalmanState actual) =>
        Assert.Equal(Snapshot.Save(expected), Snapshot.Save(actual));
}
