using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class EvaluationTests
{
    // Worth 4 in a and 2 in b, and 3 as a constant.
    private static readonly FittedModel TwoStates = FittedModel.Fit(
        new() { Discount = 0.5, Algorithm = Algorithm.Lstd, PriorVariance = 1e12 },
        TransitionLog.Of([new Transition<string>("a", 3, "b"), new("b", 2, "", Ending.Terminated)]));

    [Fact]
    public void The_figures_match_a_sum_by_hand()
    {
        // The returns are 1 + 6/2 = 4 and 6, and then 0 + V(a)/2 = 2 where the record is cut.
        var evaluation = TwoStates.Evaluate(
            TransitionLog.Of([new Transition<string>("a", 1, "b"), new("b", 6, "", Ending.Terminated), new("b", 0, "a")]));

        Assert.Equal((3, 2), (evaluation.Transitions, evaluation.Complete));
        Assert.Equal(Math.Sqrt(16.0 / 3), evaluation.Error, 1e-9);
        Assert.Equal(Math.Sqrt(11.0 / 3), evaluation.ConstantError, 1e-9);
        Assert.Equal(-4.0 / 3, evaluation.Bias, 1e-9);
        Assert.Equal(0.5 / 3, evaluation.BootstrappedShare, 1e-12);
        var bins = evaluation.Bins.Select(bin => (Math.Round(bin.Predicted, 6), Math.Round(bin.Realised, 6), bin.Count));
        Assert.Equal([(2.0, 4.0, 2L), (4, 4, 1)], bins);
        Assert.Equal([("b", 2L), ("a", 1)], evaluation.States.Select(state => (state.State.ToString(), state.Visits)));
        Assert.True(evaluation.Warnings.Warns(WarningKind.NoBetterThanConstant));
    }

    [Fact]
    public void A_long_series_is_scored_on_whole_returns_and_its_shift_shows()
    {
        const int Length = 250_000;
        var log = TransitionLog.Of(Enumerable.Range(0, Length).Select(t => new Transition<string>("a", t < Length / 2 ? 2 : 3, "a")));

        var evaluation = TwoStates.Evaluate(log);

        Assert.Equal((Length, Length - 4), (evaluation.Transitions, evaluation.Complete));
        Assert.Equal(Math.Sqrt(2), evaluation.Error, 1e-4);
        Assert.Equal(Length, evaluation.Bins.Sum(bin => bin.Count), 0.02 * Length);
        Assert.Equal((0, 1), (Math.Round(evaluation.Drift[0].MeanInnovation, 6), Math.Round(evaluation.Drift[^1].MeanInnovation, 6)));
    }

    [Fact]
    public void Short_records_are_flagged_as_flattering()
    {
        var cutOff = TransitionLog.Of([new Transition<string>("a", 3, "b")]);
        Assert.True(TwoStates.Evaluate(cutOff).Warnings.Warns(WarningKind.HeavyTruncation));
    }

    [Fact]
    public void The_learning_curve_falls_below_the_constant()
    {
        var log = Customers(600).AsLog();

        var curve = FittedModel.Fit(new() { Discount = 0.9, Algorithm = Algorithm.Lstd, PriorVariance = 1000 }, log).LearningCurve(log);

        Assert.Equal(8, curve.Length);
        Assert.Equal(curve.Select(point => point.Steps).Order(), curve.Select(point => point.Steps));
        Assert.InRange(curve[^1].Error, 0, Math.Min(curve[0].Error, curve[^1].ConstantError));
    }

    [Fact]
    public void A_named_algorithm_that_overfits_is_caught_on_held_out_episodes()
    {
        var random = new Random(1);
        var noise = TransitionLog.Of(
            [.. Enumerable.Range(0, 1000).Select(i => new Transition<string>($"s{i % 200}", random.NextDouble(), "", Ending.Terminated))]);

        var ofNoise = FittedModel.Fit(new() { Discount = 1, Algorithm = Algorithm.XktdV }, noise);
        Assert.True(ofNoise.Warnings.Warns(WarningKind.NoBetterThanConstant));
        Assert.False(FittedModel.Fit(new() { Discount = 0.9, Algorithm = Algorithm.XktdV }, Customers(300).AsLog()).Warnings.Warns(
            WarningKind.NoBetterThanConstant));
    }
}
