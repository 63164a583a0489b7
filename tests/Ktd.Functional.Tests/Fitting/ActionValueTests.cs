using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class ActionValueTests
{
    private static readonly Observation A = Observation.Of("A"), B = Observation.Of("B");
    private static readonly FitOptions Lspi = new() { Discount = 1, Algorithm = Algorithm.Lspi, PriorVariance = 1e9 };

    // Waiting in B is never tried, and every real outcome is a cost.
    private static readonly Transition<Observation, string>[] Round =
        [new(A, "sell", -300, B, Ending.Terminated), new(A, "wait", 0, B), new(B, "sell", -100, B, Ending.Terminated)];

    private static readonly TransitionLog Costs =
        TransitionLog.Of([new("state", ColumnKind.Text)], Enumerable.Repeat(Round, 25).SelectMany(steps => steps));

    [Fact]
    public void An_action_that_was_never_tried_is_flagged_when_it_looks_best()
    {
        var model = FittedModel.Fit(Lspi, Costs);
        Assert.Contains(model.Warnings, warning => warning.Message.StartsWith("1 of 4 pairs", StringComparison.Ordinal));
        Assert.Contains("'wait' in this state was never seen", Assert.Single(model.Predict(B).Warnings).Message, StringComparison.Ordinal);
        Assert.Empty(model.Predict(B, "sell").Warnings);
    }

    [Fact]
    public void A_low_prior_mean_keeps_an_untried_action_out()
    {
        var model = FittedModel.Fit(Lspi with { PriorMean = -1000 }, Costs);
        Assert.Equal(("wait", "sell"), (model.Predict(A).BestAction, model.Predict(B).BestAction));
        Assert.Equal(-100, model.Predict(A).Value, 1e-3);
    }

    [Fact]
    public void Lstd_sarsa_gives_each_action_its_own_value_and_deviation()
    {
        var model = FittedModel.Fit(Lspi with { Algorithm = Algorithm.LstdSarsa }, Costs);
        Assert.Equal(-100, model.Predict(A, "wait").Value, 1e-3);
        Assert.Equal(Math.Sqrt(1.0 / 25), model.Predict(A, "sell").Std, 1e-6);
        Assert.Equal(Math.Sqrt(1e9), model.Predict(B, "wait").Std, 1e-3);
    }

    [Fact]
    public void A_model_of_states_refuses_an_action() =>
        Refuses("lstd values states alone", () => FittedModel.Fit(Lspi with { Algorithm = Algorithm.Lstd }, Costs).Predict(A, "sell"));
}
