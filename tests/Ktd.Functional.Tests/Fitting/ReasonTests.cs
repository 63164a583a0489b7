using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>What a model says of its settings is true of them.</summary>
public class ReasonTests
{
    [Theory]
    [InlineData("auto", 1e-4)]
    [InlineData("mlp:2", null)]
    public void A_given_lambda_that_biases_the_learner_is_owned_up_to(string features, double? eta)
    {
        var log = Worlds.Boyan(asFeatures: false).Log(0);
        var options = new FitOptions { Discount = 1, Eta = eta, Features = FeatureSpec.Parse(features) };

        FittedModel unbiased = FittedModel.Fit(options, log), biased = FittedModel.Fit(options with { Lambda = 0 }, log);

        Assert.Contains("do not bias it", ReasonFor(unbiased, "algorithm"), StringComparison.Ordinal);
        Assert.False(unbiased.Warnings.Warns(WarningKind.StochasticTransitions));
        Assert.Equal(-24, unbiased.Predict(Observation.Of(12)).Value, 1.0);
        Assert.Contains("random transitions bias it", ReasonFor(biased, "algorithm"), StringComparison.Ordinal);
        Assert.True(biased.Warnings.Warns(WarningKind.StochasticTransitions));
        Assert.InRange(-24, biased.Predict(Observation.Of(12)).Lower, biased.Predict(Observation.Of(12)).Upper);
    }

    [Fact]
    public void A_noise_at_its_floor_is_not_called_the_residuals()
    {
        var steps = Enumerable.Range(0, 100).Select(i => new Transition<string>($"s{i % 2}", i % 2, "", Ending.Terminated));

        var model = FittedModel.Fit(new() { Discount = 1, ProcessNoise = 1 }, TransitionLog.Of(steps));

        Assert.Equal(1e-6, model.Options.NoiseVariance);
        Assert.Contains("rounding", ReasonFor(model, "noise"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_minimum_count_that_auto_picked_for_a_network_is_not_called_the_default()
    {
        var steps = Enumerable.Range(0, 600)
            .Select(i => new Transition<Observation>(Observation.Of([i % 7], [$"id{i}"]), i % 7, default, Ending.Terminated));

        var model = FittedModel.Fit(new() { Discount = 1, Features = FeatureSpec.Perceptron(2), PriorVariance = 0.1 }, steps.AsLog());

        Assert.Contains("rarer values", ReasonFor(model, "min-count"), StringComparison.Ordinal);
    }

    [Fact]
    public void Refusals_carry_their_cause_as_a_value()
    {
        static Refusal? CauseOf(Func<object> attempt) => Assert.Throws<KtdException>(attempt).Refusal;
        var log = TransitionLog.Of([new Transition<string>("a", 1, "a")]);
        var options = new FitOptions { Discount = 0.9, Algorithm = Algorithm.KtdV };
        FittedModel Fit(FitOptions settings) => FittedModel.Fit(settings, log);

        Assert.IsType<Refusal.NothingTerminates>(CauseOf(() => Fit(options with { Discount = 1 })));
        Assert.IsType<Refusal.MinCount>(CauseOf(() => Fit(options with { MinCount = 9 })));
        Assert.IsType<Refusal.NoTransitions>(CauseOf(() => FittedModel.Fit(options, Array.Empty<Transition<Observation>>().AsLog())));
        Assert.Equal(new Refusal.Unmergeable(1, true), CauseOf(() => FittedModel.Merge(Fit(options), Fit(options with { PriorMean = 1 }))));
        Assert.Equal(new Refusal.Unmergeable(0, false), CauseOf(() => FittedModel.Merge(Fit(options with { Eta = 0.1 }))));
    }

    private static string ReasonFor(FittedModel model, string setting) => model.Choices.Single(choice => choice.Setting == setting).Reason;
}
