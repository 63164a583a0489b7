using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Reducers;

public class ReadingTests
{
    private static readonly KalmanLearner<double[]> Xktd = Learner.XktdV(Features.Raw(3), Core.Sample.Options);
    private static readonly Transition<double[]>[] Log = Core.Sample.Values(3, 30);
    private static readonly double[] Point = [1, 2, 3];

    [Fact]
    public void Values_are_read_through_every_combinator()
    {
        var count = Reducer.Create(0, (int seen, Transition<double[]> _) => seen + 1);
        var composed = Xktd.Resume(Xktd.Initial).WithDiagnostics().Zip(count).Where(_ => true).Select(_ => 0).SkipBad()
            .ByKey(t => t.Reward > 0.5).ByKey(_ => "all").Adapt((int i) => Log[i]);
        var state = composed.Fold(Enumerable.Range(0, Log.Length));
        var own = Xktd.Fold(Log.Where(t => t.Reward > 0.5));
        Assert.Equal(own, composed.StateOf(Xktd, state, "all", true));
        Assert.Equal(own.Steps, composed.StateOf(count, state, "all", true));
        Assert.Equal(Xktd.Value(own, Point), composed.ValueOf(state, Point, "all", true));
        Assert.Equal(Xktd.Estimate(own, Point), composed.EstimateOf(state, Point, "all", true));
        Assert.Equal(Xktd.Estimate(Xktd.Initial, Point), composed.EstimateOf(state, Point, "unseen", true));
    }

    [Fact]
    public void Keys_choose_between_a_shared_learner_and_each_keys_own()
    {
        var both = Xktd.Zip(Xktd.ByKey(t => t.Reward > 0.5));
        var state = both.Fold(Log);
        Assert.Equal(Xktd.Value(state.First, Point), both.ValueOf(state, Point));
        Assert.Equal(Xktd.Value(state.Second[false], Point), both.ValueOf(state, Point, false));
    }

    [Fact]
    public void A_question_without_one_answer_is_refused()
    {
        var keyed = Xktd.ByKey(_ => 1);
        var twice = Xktd.Zip(Learner.KtdV(Features.Raw(3), Core.Sample.Options));
        Assert.Contains("holds no", Assert.Throws<KtdException>(() => keyed.ValueOf(keyed.Initial, Point)).Message);
        Assert.Contains("holds no", Assert.Throws<KtdException>(() => keyed.ValueOf(keyed.Initial, Point, "1")).Message);
        Assert.Contains("of String", Assert.Throws<KtdException>(() => keyed.ValueOf(keyed.Initial, "s", 1)).Message);
        Assert.Contains("more than one", Assert.Throws<KtdException>(() => twice.ValueOf(twice.Initial, Point)).Message);
        Assert.Equal(Xktd.Fold(Log), twice.StateOf(Xktd, twice.Fold(Log)));
    }
}
