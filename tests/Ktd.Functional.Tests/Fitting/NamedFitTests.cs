using System.Globalization;
using System.Text.Json;
using Ktd.Functional.Tests.Core;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class NamedFitTests
{
    private static readonly FitOptions Ktd = new() { Discount = 0.9, Algorithm = Algorithm.KtdV };

    public static TheoryData<string> ConformanceCases => [.. Cases().Keys];

    public static TheoryData<Algorithm> Named => [.. Enum.GetValues<Algorithm>().Skip(1)];

    [Theory]
    [MemberData(nameof(ConformanceCases))]
    public void A_named_algorithm_gives_the_exact_posterior(string name)
    {
        var expected = Cases()[name];
        var flags = expected.GetProperty("arguments").Deserialize<string[]>()!.Chunk(2).Select(pair => (pair[0][2..], pair[1])).ToList();
        double Flag(string flag) => Number(flags.Single(pair => pair.Item1 == flag).Item2);
        var options = FromFlags(flags) with { Transform = UnscentedTransform.Scaled(Flag("alpha"), Flag("beta"), Flag("kappa")) };

        var model = FittedModel.Fit(options, ConformanceLog(expected.GetProperty("log").GetString()!));

        Close.To(expected.GetProperty("mean").Deserialize<double[]>()!, model.Mean);
        Close.To(expected.GetProperty("covariance").Deserialize<double[][]>()!.SelectMany(row => row), model.Covariance()!.Cast<double>());
    }

    [Theory]
    [MemberData(nameof(Named))]
    public void Every_learner_values_a_corridor_and_survives_a_snapshot(Algorithm algorithm)
    {
        // Nothing here is random, and no value is above 1.
        var options = Ktd with { Algorithm = algorithm, Features = FeatureSpec.Tabular, PriorVariance = 0.1, NoiseVariance = 0.01 };
        var model = FittedModel.Fit(options, Corridor(8000));
        var loaded = Snapshot.Load<FittedModel>(Snapshot.Save(model));
        Prediction first = model.Predict(Observation.Of(0)), last = model.Predict(Observation.Of(4));

        Assert.Equal(algorithm, Algorithms.Parse(algorithm.Name()));
        Assert.Equal(model, loaded);
        Assert.Equal(last, loaded.Predict(Observation.Of(4)));
        Assert.True(first.Value < last.Value && last.Lower <= last.Value && last.Value <= last.Upper && last.Std > 0);
        Assert.Equal(algorithm.UsesActions() ? "right" : null, first.BestAction);
        if (algorithm is Algorithm.KtdQ or Algorithm.Lspi or Algorithm.QLearning or Algorithm.FixedPointQ)
        {
            Assert.Equal(Math.Pow(0.9, 4), first.Value, 0.02);
            Assert.Equal(Math.Pow(0.9, 5), model.Predict(Observation.Of(0), "left").Value, 0.02);
        }
    }

    [Theory]
    [InlineData("constant", 1)]
    [InlineData("linear", 6)]
    [InlineData("poly:2", 11)]
    [InlineData("rbf:3", 8)]
    [InlineData("fourier:2", 7)]
    [InlineData("tiles:2x3", 10)]
    [InlineData("spline:5", 11)]
    [InlineData("mlp:3,2", 29)]
    [InlineData("tabular", 20)]
    public void Each_kind_of_features_names_every_parameter(string text, int count)
    {
        var steps = Enumerable.Range(0, 100)
            .Select(i => new Transition<Observation>(Observation.Of([i % 5], [$"p{i % 4}"]), i % 5, default, Ending.Terminated));

        var model = FittedModel.Fit(Ktd with { Features = FeatureSpec.Parse(text) }, steps.AsLog());

        Assert.Equal(text, model.Options.Features.ToString());
        Assert.Equal((count, count), (model.Mean.Length, model.ParameterNames.Distinct().Count()));
        Assert.Equal(text == "constant" ? 2 : 3, model.Predict(Observation.Of([3], ["p1"])).Value, 0.6);
        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
    }

    [Fact]
    public void Polynomial_names_match_what_each_parameter_multiplies()
    {
        // Both columns are ±1, so they are already standard.
        var steps =
            from x in new[] { -1.0, 1 }
            from y in new[] { -1.0, 1 }
            from kind in new[] { "a", "b" }
            select new Transition<Observation>(
                Observation.Of([x, y], [kind]), (2 * x * y) + (kind == "a" ? 3 * y : -3 * y), default, Ending.Terminated);
        var log = TransitionLog.Of([new("x"), new("kind", ColumnKind.Text), new("y")], steps);

        var model = FittedModel.Fit(Ktd with { Features = FeatureSpec.Polynomial(2), PriorVariance = 1e6 }, log);

        var found = model.ParameterNames.Zip(model.Mean, (name, mean) => (name, Math.Round(mean, 3))).Where(entry => entry.Item2 != 0);
        Assert.Equal([("x*y", 2), ("kind=a*y", 3), ("kind=b*y", -3)], found);
    }

    [Fact]
    public void Actions_are_in_numeric_order_whatever_their_spelling()
    {
        string[] actions = ["10", "9", "-1", "9.0", "stop", "-0"];
        var steps = actions.Select(action => new Transition<Observation, string>(Observation.Of(1), action, 1, default, Ending.Terminated));

        var model = FittedModel.Fit(Ktd with { Algorithm = Algorithm.KtdQ }, TransitionLog.Of([new("x")], steps));

        Assert.Equal(["-1", "0", "9", "10", "stop"], model.Actions.AsEnumerable());
    }

    [Fact]
    public void An_unseen_state_takes_the_prior_and_a_warning()
    {
        var model = FittedModel.Fit(
            Ktd with { PriorMean = 7, PriorVariance = 4 }, TransitionLog.Of([new Transition<string>("a", 1, "", Ending.Terminated)]));
        var unseen = model.Predict(Observation.Of("b"));

        Assert.Equal((7, 2), (unseen.Value, unseen.Std));
        Assert.True(unseen.Warnings.Warns(WarningKind.Unseen));
        Assert.Equal(7 + (4.0 / 5 * (1 - 7)), model.Predict(Observation.Of("a")).Value, 1e-12);
        Assert.Empty(model.Predict(Observation.Of("a")).Warnings);
    }

    [Fact]
    public void A_number_outside_the_data_is_named()
    {
        var model = FittedModel.Fit(Ktd, Customers(50).AsLog());

        Assert.Empty(model.Predict(Observation.Of([2.5], ["trial"])).Warnings);
        var warning = Assert.Single(model.Predict(Observation.Of([40], ["trial"])).Warnings);
        Assert.Contains("'seats' is 40", warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Transitions_that_do_not_join_are_separate_episodes()
    {
        Transition<string>[] steps = [new("a", 1, "b"), new("c", 5, "a"), new("b", 2, "c")];
        var options = Ktd with { Algorithm = Algorithm.XktdV };

        var model = FittedModel.Fit(options, TransitionLog.Of(steps));

        Assert.Equal(3, model.Episodes);
        var truncated = TransitionLog.Of(steps.Select(step => step with { Ending = Ending.Truncated }));
        Close.To(FittedModel.Fit(options, truncated).Mean, model.Mean);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.2, true)]
    public void Ktd_q_warns_of_stochastic_transitions_alone(double slip, bool warns)
    {
        var model = FittedModel.Fit(Ktd with { Algorithm = Algorithm.KtdQ }, Corridor(500, slip));

        Assert.Equal(warns, model.Warnings.Warns(WarningKind.StochasticTransitions));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.3, true)]
    public void Ktd_q_warns_of_them_in_continuous_states_too(double noise, bool warns)
    {
        var random = new Random(1);
        var steps = Enumerable.Range(0, 500).Select(_ =>
        {
            var (x, y) = (random.NextDouble(), random.NextDouble());
            var next = Observation.Of(y + (noise * random.NextDouble()), Math.Sin(x));
            return new Transition<Observation, string>(Observation.Of(x, y), "go", 0, next);
        }).ToList();

        var model = FittedModel.Fit(Ktd with { Algorithm = Algorithm.KtdQ }, TransitionLog.Of([new("x"), new("y")], steps));

        Assert.Equal(warns, model.Warnings.Warns(WarningKind.StochasticTransitions));
    }

    [Fact]
    public void A_long_log_is_parsed_once_and_gives_the_filters_result()
    {
        const int Length = 250_000;
        var read = 0;
        IEnumerable<Transition<double[]>> Steps() => Enumerable.Range(0, Length).Select(t =>
        {
            read++;
            var ending = t % 50 == 49 ? Ending.Terminated : Ending.Continuing;
            return new Transition<double[]>([1, Math.Sin(t)], Math.Cos(t), [1, Math.Sin(t + 1)], ending);
        });

        var model = FittedModel.Fit(Ktd with { Algorithm = Algorithm.XktdV, Features = FeatureSpec.Raw }, TransitionLog.Of(Steps()));

        Assert.InRange(read, Length, Length + 100_010);
        Assert.Equal((Length, Length / 50), (model.Steps, model.Episodes));
        Assert.False(model.Warnings.Warns(WarningKind.Intervals));
        Close.To(Learner.XktdV(Features.Raw(2), new() { Discount = 0.9 }).Fold(Steps()).Belief.Mean, model.Mean, 1e-8);
    }

    [Fact]
    public void Ill_conditioned_features_fall_back_on_the_filter()
    {
        Transition<double[]>[] steps = [.. Enumerable.Range(0, 300)
            .Select(t => new Transition<double[]>([1e7, 1e7 + Math.Sin(t)], Math.Sin(t), [], Ending.Terminated))];

        var model = FittedModel.Fit(Ktd with { Features = FeatureSpec.Raw }, TransitionLog.Of(steps));

        Assert.Equal(Learner.KtdV(Features.Raw(2), new() { Discount = 0.9 }).Fold(steps).Belief.Mean.AsEnumerable(), model.Mean);
    }

    [Fact]
    public void What_cannot_be_fitted_is_refused_with_its_cause()
    {
        var loop = TransitionLog.Of([new Transition<double[]>([1, 2, 3, 4], 1, [2, 3, 4, 5])]);
        var names = Enumerable.Range(0, 21_000).Select(i => $"id{Math.Min(i, 20_500)}");
        var ids = TransitionLog.Of(names.Select(name => new Transition<string>(name, 1, "", Ending.Terminated)));

        Refuses("nothing in the log terminates", () => FittedModel.Fit(Ktd with { Discount = 1 }, loop));
        Refuses("nothing in the log terminates", () => FittedModel.Fit(new() { Discount = 1 }, loop));
        Refuses("100000001 parameters, and at most 20000 fit. rbf:11 would fit", () => FittedModel.Fit(
            Ktd with { Features = FeatureSpec.Rbf(100) }, loop));
        Refuses("A minimum count of 2 would fit", () => FittedModel.Fit(Ktd, ids));
        Refuses("column 'state' is text", () => FittedModel.Fit(Ktd with { Features = FeatureSpec.Raw }, ids));
        Refuses("values actions, but the log has none", () => FittedModel.Fit(Ktd with { Algorithm = Algorithm.KtdQ }, loop));
        Refuses("state columns of log 2", () => FittedModel.Fit(Ktd, loop, ids));
        Refuses("no transitions", () => FittedModel.Fit(Ktd, Array.Empty<Transition<Observation>>().AsLog()));
        Refuses("no process noise", () => FittedModel.Fit(Ktd with { Algorithm = Algorithm.Lstd, Eta = 0.1 }, loop));
        Refuses("no features 'poly'", () => FeatureSpec.Parse("poly"));
        Refuses(
            "Transition 1 of the log: Column 'state_0' of the next state is Infinity",
            () => FittedModel.Fit(Ktd, TransitionLog.Of([new Transition<double[]>([1], 0, [2]), new([2], 0, [double.PositiveInfinity])])));
        Refuses("has 1 numbers and 0 texts", () => FittedModel.Fit(Ktd, loop).Predict(Observation.Of(1)));
    }

    [Fact]
    public void A_setting_that_the_algorithm_lacks_is_reported() =>
        Assert.True(FittedModel.Fit(Ktd with { Lambda = 0.5 }, Corridor(100)).Warnings.Warns(WarningKind.Ignored));

    /// <summary>Reads settings as the command line would.</summary>
    internal static FitOptions FromFlags(IEnumerable<(string Setting, string Value)> flags) =>
        flags.Aggregate(new FitOptions { Discount = 0 }, (options, flag) => flag.Setting switch
        {
            "gamma" => options with { Discount = Number(flag.Value) },
            "algorithm" => options with { Algorithm = Algorithms.Parse(flag.Value) },
            "features" => options with { Features = FeatureSpec.Parse(flag.Value) },
            "min-count" => options with { MinCount = (int)Number(flag.Value) },
            "prior-mean" => options with { PriorMean = Number(flag.Value) },
            "prior-variance" => options with { PriorVariance = Number(flag.Value) },
            "noise" => options with { NoiseVariance = Number(flag.Value) },
            "lambda" => options with { Lambda = Number(flag.Value) },
            "eta" => options with { Eta = Number(flag.Value) },
            "process-noise" => options with { ProcessNoise = Number(flag.Value) },
            "seed" => options with { Seed = (long)Number(flag.Value) },
            _ => options,
        });

    private static Dictionary<string, JsonElement> Cases() =>
        JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllText(PathOf("cases.json")))!.ToDictionary(entry =>
            entry.GetProperty("name").GetString()!);

    private static TransitionLog ConformanceLog(string file)
    {
        var rows = File.ReadAllLines(PathOf(file)).Select(line => line.Split(',')).ToList();
        string[] Cells(string[] row, string prefix) => [.. row.Where((_, i) => rows[0][i].StartsWith(prefix, StringComparison.Ordinal))];
        Observation State(string[] row, string prefix) => Observation.Of([.. Cells(row, prefix).Select(Number)]);
        Transition<Observation, string> Step(string[] row)
        {
            var unlessTerminated = row[^1] == "1" ? Ending.Truncated : Ending.Continuing;
            var ending = row[^2] == "1" ? Ending.Terminated : unlessTerminated;
            var (action, reward) = (Cells(row, "action").FirstOrDefault("0"), Number(Cells(row, "reward")[0]));
            var step = new Transition<Observation, string>(State(row, "state_"), action, reward, State(row, "next_state_"), ending);
            return step.WithNextAction(Cells(row, "next_action").FirstOrDefault("0"));
        }

        return TransitionLog.Of(Cells(rows[0], "state_").Select(name => new Column(name)), rows.Skip(1).Select(Step));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "conformance", file);
}
