using Ktd.Functional.Tests.Core;
using MathNet.Numerics.Distributions;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>A transition's own weight, discount and noise variance, through the search, the fit, the intervals and the scores.</summary>
public class StepTermsTests
{
    private static readonly Observation Trial = Observation.Of([1], ["trial"]);

    [Theory]
    [InlineData(Algorithm.Lstd, "tabular")]
    [InlineData(Algorithm.Lstd, "spline:3")]
    [InlineData(Algorithm.XktdV, "linear")]
    public void A_weight_of_k_equals_k_copies(Algorithm algorithm, string features)
    {
        var episodes = Episodes(Customers(150)).Select((episode, i) => (Steps: episode, Copies: 1 + (i % 4))).ToList();
        var weighted = episodes.SelectMany(e => e.Steps.Select(step => step with { Weight = e.Copies })).AsLog();
        var copied = episodes.SelectMany(e => Enumerable.Repeat(e.Steps, e.Copies).SelectMany(steps => steps)).AsLog();
        var options = new FitOptions { Discount = 0.9, Algorithm = algorithm, Features = FeatureSpec.Parse(features), Lambda = 0.6 };

        FittedModel expected = FittedModel.Fit(options, copied), actual = FittedModel.Fit(options, weighted);

        Close.To(Figures(expected, copied), Figures(actual, weighted), 1e-7);
        var other = expected.Refit(Customers(40, seed: 2).AsLog());
        var saved = Snapshot.Load<FittedModel>(Snapshot.Save(actual));
        var merged = FittedModel.Merge(saved, saved.Refit(Customers(40, seed: 2).AsLog()));
        Close.To(Figures(FittedModel.Merge(expected, other), copied), Figures(merged, weighted), 1e-7);
    }

    [Fact]
    public void Auto_tells_apart_the_states_of_a_table_of_counts()
    {
        Transition<string> Count(string state, double reward, double count) => new(state, reward, "", Ending.Terminated) { Weight = count };
        var log = TransitionLog.Of([Count("a", 1, 100), Count("a", 0, 900), Count("b", 1, 300), Count("b", 0, 700)]);

        var model = FittedModel.Fit(new() { Discount = 1 }, log);

        var a = model.Predict(Observation.Of("a"));
        Assert.Equal(0.1, a.Value, 0.01);
        Assert.Equal(0.3, model.Predict(Observation.Of("b")).Value, 0.01);
        Assert.Equal(1.96 * Math.Sqrt(0.1 * 0.9 / 1000), (a.Upper - a.Lower) / 2, 3e-4);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData(Algorithm.Auto)]
    [InlineData(Algorithm.XktdV)]
    [InlineData(Algorithm.Td)]
    public void The_same_discount_on_every_step_equals_that_gamma(Algorithm algorithm)
    {
        var plain = Customers(100).AsLog();
        var own = Customers(100).Select(step => step with { Discount = 0.8 }).AsLog();

        var expected = FittedModel.Fit(new() { Discount = 0.8, Algorithm = algorithm, PriorMean = 30 }, plain);
        var actual = FittedModel.Fit(new() { Discount = 1, Algorithm = algorithm, PriorMean = 30 }, own);

        Close.To(Figures(expected, plain), Figures(actual, own), 1e-7);
    }

    [Fact]
    public void Steps_of_unequal_length_are_valued_and_scored_by_their_own_discounts()
    {
        // Nothing terminates, and γ is 1. V(a) = 1 + V(b)/2 and V(b) = 2 + V(a)/4.
        Transition<string>[] cycle = [new("a", 1, "b") { Discount = 0.5 }, new("b", 2, "a") { Discount = 0.25 }];
        var log = TransitionLog.Of(Enumerable.Repeat(cycle, 200).SelectMany(steps => steps));

        var model = FittedModel.Fit(new() { Discount = 1 }, log);

        Assert.Equal(16.0 / 7, model.Predict(Observation.Of("a")).Value, 1e-4);
        Assert.Equal(0, model.Evaluate(log).Error, 1e-4);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void The_scale_of_the_transitions_own_noise_does_not_mislead_auto(double variance)
    {
        var steps = Enumerable.Range(0, 400).Select(i =>
            new Transition<string>(i % 2 == 0 ? "up" : "down", i % 2 == 0 ? 1e-3 : -1e-3, "", Ending.Terminated));
        var log = TransitionLog.Of(steps.Select(step => step with { NoiseVariance = variance }));

        var model = FittedModel.Fit(new() { Discount = 1 }, log);

        Assert.Equal(1e-3, model.Predict(Observation.Of("up")).Value, 1e-8);
        Assert.Equal(model.State, FittedModel.Fit(model.Options, log).State);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(null)]
    public void Auto_and_its_intervals_discount_the_noisy_transitions(double? ownVarianceOfTheGood)
    {
        var random = new Random(1);
        var steps = Enumerable.Range(0, 800).Select(i =>
        {
            var (x, isNoisy) = (random.NextDouble(), i % 2 == 0);
            var reward = Normal.Sample(random, x, isNoisy ? 100 : 0.1);
            return new Transition<double[]>([x], reward, [], Ending.Terminated) { NoiseVariance = isNoisy ? 1e4 : ownVarianceOfTheGood };
        }).ToList();

        var prediction = FittedModel.Fit(new() { Discount = 1 }, TransitionLog.Of(steps)).Predict(Observation.Of(0.8));

        // The 400 good ones leave a standard error of about 0.01, and all 800 alike one of about 3.
        Assert.Equal(0.8, prediction.Value, 0.04);
        Assert.InRange(prediction.Upper - prediction.Lower, 0.02, 0.1);
    }

    private static IEnumerable<List<Transition<Observation>>> Episodes(List<Transition<Observation>> steps)
    {
        for (var start = 0; start < steps.Count; start = steps.EpisodeEnd(start))
        {
            yield return steps[start..steps.EpisodeEnd(start)];
        }
    }

    private static double[] Figures(FittedModel model, TransitionLog log)
    {
        var (prediction, scores) = (model.Predict(Trial), model.Evaluate(log));
        return
        [
            prediction.Value, prediction.Std, prediction.Lower, prediction.Upper, model.Constant,
            scores.Transitions, scores.Error, scores.ConstantError, scores.Bias, scores.BootstrappedShare,
            .. scores.Bins.Select(bin => bin.Realised),
        ];
    }
}
