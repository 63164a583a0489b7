namespace Ktd.Functional.Tests.Reducers;

/// <summary>Diagnostics count the transitions that do not start where the last one led.</summary>
public class JoinTests
{
    private static readonly KtdOptions Options = new() { Discount = 0.9 };
    private static readonly Features<double[]> Raw = Features.Raw(1);

    // The third and the last fail to join. The fifth follows an ending.
    private static readonly Transition<double[]>[] Log =
    [
        new([1], 0, [2]), new([2], 0, [2000000.5]), new([2000001.5], 0, [4]), new([4], 0, [5], Ending.Truncated),
        new([6], 0, [0]), new([1], 0, [8]),
    ];

    [Fact]
    public void They_are_counted_for_any_model_and_through_combinators()
    {
        var xktd = Learner.XktdV(Raw, Options);
        var curved = Learner.KtdV(Model.FromFunction<double[]>([0], (theta, x) => Math.Tanh(theta[0]) * x[0]), Options);
        var control = Learner.KtdQ(Raw.PerAction([0, 1]), Options);
        Assert.Equal(2, Unjoined(xktd));
        Assert.Equal(2, Unjoined(curved));
        Assert.Equal(2, Unjoined(control.Adapt((Transition<double[]> step) => new(step.State, 1, 0, step.NextState, step.Ending))));
        Assert.Equal(3, Unjoined(xktd.Resume(xktd.Initial).Where(step => !step.EndsEpisode)));
    }

    [Fact]
    public void A_declared_gap_is_not_counted()
    {
        var diagnosed = Learner.XktdV(Raw, Options).WithDiagnostics();
        Assert.Equal(0, diagnosed.Step(diagnosed.EndEpisode(diagnosed.Fold(Log[..2])), Log[2]).Diagnostics.Unjoined);
        Assert.Equal(0, diagnosed.SkipBad().Fold([Log[0], Log[1] with { Reward = double.NaN }, Log[2]]).State.Diagnostics.Unjoined);
    }

    [Fact]
    public void The_count_goes_on_across_a_checkpoint()
    {
        var diagnosed = Learner.XktdV(Raw, Options).WithDiagnostics();
        var loaded = diagnosed.Checkpointer().Load(diagnosed.Checkpointer().Save(diagnosed.Fold(Log[..5])));
        Assert.Equal(2, diagnosed.Step(loaded, Log[5]).Diagnostics.Unjoined);
    }

    [Fact]
    public void Diagnostics_of_a_log_that_joins_equal_their_five_numbers()
    {
        var diagnostics = Learner.XktdV(Raw, Options).WithDiagnostics().Fold(Log[..2]).Diagnostics;
        var (count, mean, square, normalised, likelihood) = diagnostics;
        Assert.Equal(new(count, mean, square, normalised, likelihood), diagnostics);
    }

    private static long Unjoined(Reducer<KalmanState, Transition<double[]>> learner)
    {
        var diagnosed = learner.WithDiagnostics();
        var (state, diagnostics) = diagnosed.Fold(Log);
        Assert.Equal(learner.Fold(Log), state);
        Assert.Equal(Enumerable.Aggregate(Log, diagnosed.Initial, diagnosed.Step).Diagnostics, diagnostics);
        return diagnostics.Unjoined;
    }
}
