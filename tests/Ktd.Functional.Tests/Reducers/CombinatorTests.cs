using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Reducers;

public class CombinatorTests
{
    private static readonly KalmanLearner<double[]> Xktd = Learner.XktdV(Features.Raw(3), Core.Sample.Options);
    private static readonly Transition<double[]>[] Log = Core.Sample.Values(3, 30, firstEnding: 30);

    [Fact]
    public void A_zip_that_fails_leaves_both_sides_before_the_bad_input()
    {
        var fussy = Xktd.Adapt<Transition<double[]>>(t => t == Log[9] ? t with { Reward = double.NaN } : t);
        var failure = Assert.Throws<FoldException<(KalmanState, KalmanState)>>(() => Xktd.Zip(fussy).Fold(Log));
        Assert.Equal((Xktd.Fold(Log[..9]), Xktd.Fold(Log[..9])), failure.LastState);
    }

    [Fact]
    public void Skipping_a_bad_transition_truncates_its_episode()
    {
        var bad = Log[9] with { State = [1] };
        var (state, skipped, error) = Xktd.SkipBad().Fold([.. Log[..9], bad, bad with { Reward = double.NaN }, .. Log[10..]]);
        Assert.Equal(Xktd.Fold([.. Log[..8], Log[8] with { Ending = Ending.Truncated }, .. Log[10..]]), state);
        Assert.Equal((2, "The feature vector has dimension 1, but 3 is expected."), (skipped, error));
    }

    [Fact]
    public void Replays_do_not_run_into_each_other()
    {
        Transition<double[]>[] closed = [.. Log[..^1], Log[^1] with { Ending = Ending.Truncated }];
        Assert.Equal(Xktd.Fold([.. closed, .. closed, .. closed]), Xktd.Replay(3).Fold([Log]));
    }

    [Fact]
    public void Each_key_learns_from_its_own_inputs()
    {
        var keyed = Xktd.ByKey(t => t.Reward > 0.5);
        var states = keyed.Scan(Log, every: 7).ToList();
        Assert.Equal(Xktd.Fold(Log.Where(t => t.Reward > 0.5)), states[^1][true]);
        Assert.Equal(Xktd.Where(t => t.Reward <= 0.5).Fold(Log), states[^1][false]);
        Assert.Equal(keyed.Steps(Log[..14]), states[1]);
        Assert.False(states[0] == states[1]);
    }

    [Fact]
    public void A_result_is_computed_only_for_the_states_handed_out()
    {
        var calls = 0;
        var mapped = Xktd.Select(state => (++calls, state.Steps).Steps);
        Assert.Equal([10, 20, 30], mapped.Scan(Log, every: 10).Select(state => state.Result));
        Assert.Equal(4, calls);
    }

    [Fact]
    public void Diagnostics_summarise_the_innovations_of_the_inputs_that_were_kept()
    {
        var filtered = Xktd.Where(t => t.Reward > 0.3);
        var innovations = Xktd.Scan(Log.Where(t => t.Reward > 0.3)).Select(state => state.LastInnovation!.Value).ToList();
        var (state, (count, mean, square, normalised, likelihood)) = filtered.WithDiagnostics().Fold(Log);
        Assert.Equal((filtered.Fold(Log), innovations.Count), (state, count));
        Close.To(
            [
                innovations.Average(i => i.Error), innovations.Average(i => i.Error * i.Error),
                innovations.Average(i => i.Error * i.Error / i.Variance), innovations.Sum(i => i.LogLikelihood),
            ],
            [mean, square, normalised, likelihood], 1e-13);
    }
}
