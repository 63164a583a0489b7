using Ktd.Functional.Tests.Core;
using MathNet.Numerics.Statistics;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class AutoTests
{
    private static readonly Dictionary<string, (Wander Process, string Features)> Wanders = new()
    {
        ["curved"] = (new() { Curve = 2, Episodes = 100 }, "rbf:6"),
        ["mixed"] = (new() { HasKinds = true, Episodes = 100 }, "poly:2"),
        ["one-step records"] = (new() { Slope = 1, Episodes = 1500, Length = 1 }, "linear"),
        ["series"] = (new() { Slope = 1, Episodes = 1, Length = 2000, Hazard = 0 }, "linear"),
        ["drift"] = (new() { Slope = 1, Shift = 3, Episodes = 300 }, "linear"),
        ["drifting series"] = (new() { Slope = 1, Shift = 3, Episodes = 1, Length = 6000, Hazard = 0 }, "linear"),
    };

    public static TheoryData<string> Kinds => [.. Wanders.Keys];

    /// <summary>The yardstick is told the right features and, if the values shift, a memory that suits the shift.</summary>
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Auto_comes_about_as_near_the_truth_as_a_fit_that_is_told_what_to_do(string kind)
    {
        var (wander, features) = Wanders[kind];
        var world = wander.World();
        var told = new FitOptions { Discount = world.Discount, Algorithm = Algorithm.Lstd, Features = FeatureSpec.Parse(features) };
        if (wander.Shift != 0)
        {
            // Each log has about 6,000 transitions, so this memory leaves under 1% of the old values. The variance is about the returns'.
            told = told with { Algorithm = Algorithm.XktdV, Eta = 1.0 / 600, NoiseVariance = 200, PriorVariance = 200 };
        }

        int[] seeds = [0, 1, 2, 3];

        var models = Array.ConvertAll(seeds, seed => FittedModel.Fit(new() { Discount = world.Discount }, world.Log(seed)));

        var error = models.Select(model => world.Score(model).Error).RootMeanSquare();
        var yardstick = seeds.Select(seed => world.Score(FittedModel.Fit(told, world.Log(seed))).Error).RootMeanSquare();

        // A drift leaves the search only the end of the log to choose by, so its choices are noisier.
        Assert.InRange(error, 0, (wander.Shift == 0 ? 1.5 : 2) * yardstick);
        Assert.All(models, model => Assert.Equal(wander.Shift != 0, model.Options.Eta > 0));
        Assert.All(models, model => Assert.False(model.Warnings.Warns(WarningKind.NoBetterThanConstant)));
        var flags = models[0].Choices.Select(choice => (choice.Setting, choice.Value));
        Assert.Equal(models[0].State, FittedModel.Fit(NamedFitTests.FromFlags(flags), world.Log(0)).State);
    }

    [Fact]
    public void The_flags_repeat_a_fit_that_was_judged_on_a_sample()
    {
        var log = TransitionLog.Of(
            Enumerable.Range(0, 110_000).Select(t => new Transition<double[]>([Math.Sin(t)], 2 * Math.Sin(t), [], Ending.Terminated)));

        var model = FittedModel.Fit(new() { Discount = 1, Features = FeatureSpec.Linear, Lambda = 1 }, log);

        Assert.Contains(model.Choices, choice => choice.Reason.Contains("in a sample of 100,000", StringComparison.Ordinal));
        Assert.Equal(1, model.Predict(Observation.Of(0.5)).Value, 1e-4);
        Assert.Equal(model.State, FittedModel.Fit(model.Options, log).State);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e-6)]
    public void The_unit_of_the_rewards_changes_nothing(double unit)
    {
        static double[] Answers(double unit)
        {
            var world = new Wander { Slope = 1, Episodes = 40, Unit = unit }.World();
            var model = FittedModel.Fit(new() { Discount = world.Discount }, world.Log(0));
            return [.. world.Truth.Select(truth => model.Predict(truth.State))
                .SelectMany(p => new[] { p.Value / unit, p.Std / unit, p.Lower / unit, p.Upper / unit })];
        }

        Close.To(Answers(1), Answers(unit), 1e-9);
    }

    [Fact]
    public void Useless_columns_mostly_give_a_constant_and_a_warning()
    {
        var world = new Wander { Dimension = 6, Episodes = 60 }.World();

        var models = Enumerable.Range(0, 10).Select(seed => FittedModel.Fit(new() { Discount = world.Discount }, world.Log(seed))).ToList();

        var constants = models.FindAll(model => model.Options.Features == FeatureSpec.Constant);
        Assert.InRange(constants.Count, 6, 10);
        Assert.All(constants, model => Assert.True(model.Warnings.Warns(WarningKind.NoBetterThanConstant)));
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(200, 1)]
    [InlineData(200, 0)]
    public void A_self_loop_that_is_cut_every_five_steps_is_worth_ten_rewards(int steps, double reward)
    {
        var log = TransitionLog.Of(Enumerable.Range(1, steps).Select(t => new Transition<double[]>([3], reward, [3], CutIf(t % 5 == 0))));

        var prediction = FittedModel.Fit(new() { Discount = 0.9 }, log).Predict(Observation.Of(3));

        Assert.All([prediction.Value, prediction.Lower, prediction.Upper], value => Assert.Equal(10 * reward, value, 1e-6));
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(1, 100)]
    [InlineData(30, 4)]
    public void Unrelated_episodes_leak_no_value(int repeats, int length)
    {
        IEnumerable<Transition<string>> Loop(string state, double reward) =>
            Enumerable.Range(1, length).Select(t => new Transition<string>(state, reward, state, CutIf(t == length)));

        var steps = Enumerable.Range(0, repeats).SelectMany(_ => Loop("rich", 1).Concat(Loop("poor", 0)));

        var model = FittedModel.Fit(new() { Discount = 0.9 }, TransitionLog.Of(steps));

        Assert.Equal(10, model.Predict(Observation.Of("rich")).Value, 0.01);
        Assert.Equal(0, model.Predict(Observation.Of("poor")).Value, 0.01);
    }

    [Fact]
    public void One_transition_is_enough_to_fit_with_a_warning()
    {
        var model = FittedModel.Fit(new() { Discount = 1 }, TransitionLog.Of([new Transition<double[]>([1, 2], 5, [], Ending.Terminated)]));
        var prediction = model.Predict(Observation.Of(1, 2));

        Assert.Equal(5, prediction.Value, 1e-9);
        Assert.True(model.Warnings.Warns(WarningKind.LittleData));
    }

    [Fact]
    public void Constant_rewards_with_additive_noise_give_a_model_that_loads()
    {
        var model = FittedModel.Fit(new() { Discount = 1, ProcessNoise = 0.01 }, TransitionLog.Of(
            Enumerable.Repeat(new Transition<string>("a", 0, "", Ending.Terminated), 7)));

        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
    }

    [Fact]
    public void A_column_of_identifiers_gets_no_parameters()
    {
        var steps = Enumerable.Range(0, 3000)
            .Select(i => new Transition<Observation>(Observation.Of([i % 7], [$"id{i}"]), 2 * (i % 7), default, Ending.Terminated));

        var model = FittedModel.Fit(new() { Discount = 1 }, steps.AsLog());

        Assert.Equal((2, 2), (model.Options.MinCount, model.Mean.Length));
        Assert.Equal(6, model.Predict(Observation.Of([3], ["new"])).Value, 1e-3);
    }

    [Fact]
    public void Given_settings_are_kept()
    {
        var asked = new FitOptions { Discount = 0.9, Features = FeatureSpec.Linear, PriorMean = 3, PriorVariance = 7, Lambda = 0.25 };

        var model = FittedModel.Fit(asked with { Eta = 0 }, Customers(100).AsLog());

        var kept = model.Options;
        Assert.Equal((FeatureSpec.Linear, 3, 7, 0.25), (kept.Features, kept.PriorMean, kept.PriorVariance, kept.Lambda));
        Assert.Equal("given", model.Choices.Single(choice => choice.Setting == "lambda").Reason);
    }

    [Fact]
    public void Features_too_many_to_search_over_still_fit()
    {
        var world = new Wander { Slope = 1, Episodes = 40 }.World();

        var model = FittedModel.Fit(new() { Discount = world.Discount, Features = FeatureSpec.Tiles(100, 4) }, world.Log(0));

        Assert.Equal((Algorithm.XktdV, 1600), (model.Options.Algorithm, model.Mean.Length));
        Assert.True(model.Predict(Observation.Of(1, 0)).Value > model.Predict(Observation.Of(-1, 0)).Value);
    }

    [Fact]
    public void A_network_is_scaled_to_large_rewards()
    {
        var world = new Wander { Slope = 1, Episodes = 100, Unit = 1e6 }.World();

        var model = FittedModel.Fit(new() { Discount = world.Discount, Features = FeatureSpec.Perceptron(4) }, world.Log(0));

        Assert.InRange(world.Score(model).Error, 0, 0.5 * world.Spread());
    }

    private static Ending CutIf(bool isCut) => isCut ? Ending.Truncated : Ending.Continuing;
}
