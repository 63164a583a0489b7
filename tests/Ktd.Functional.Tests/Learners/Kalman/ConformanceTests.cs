using Ktd.Functional.Tests.Core;
using System.Globalization;
using System.Text.Json;

namespace Ktd.Functional.Tests.Learners;

[Trait("Category", "Widths")]
public class ConformanceTests
{
    public static TheoryData<string> LinearCases => [.. Cases("cases.json").Keys];

    public static TheoryData<string> NonlinearCases => [.. Cases("nonlinear-cases.json").Keys];

    [Theory]
    [MemberData(nameof(LinearCases))]
    public void Linear_features_give_the_exact_posterior(string name) => CheckLinearCase(name, Features.Raw);

    [Theory]
    [MemberData(nameof(LinearCases))]
    public void The_same_features_as_an_opaque_function_give_it_too(string name) =>
        CheckLinearCase(name, size => Model.FromFunction<double[]>(new double[size], Features.Raw(size).Evaluate));

    [Theory]
    [MemberData(nameof(NonlinearCases))]
    public void A_nonlinear_model_gives_the_exact_posterior(string name)
    {
        var expected = Cases("nonlinear-cases.json")[name];
        var model = Model.FromFunction<double[]>([0.1, -0.2, 0.3, 0.05, 1, 0], (w, s) =>
            (w[4] * Math.Tanh((w[0] * s[0]) + (w[1] * s[1]) + (w[2] * s[2]) + (w[3] * s[3]))) + w[5]);
        var options = new KtdOptions { Discount = 0.9, PriorVariance = 0.5, Transform = UnscentedTransform.Scaled(0.5, 2, 0) };
        var isWhite = expected.GetProperty("algorithm").GetString() == "ktd-v";
        var learner = isWhite ? Learner.KtdV(model, options) : Learner.XktdV(model, options);
        Check(expected, learner.Fold(Log(expected).Select(t => t.WithoutActions())));
    }

    private static void CheckLinearCase(string name, Func<int, Model<double[]>> modelOfSize)
    {
        var expected = Cases("cases.json")[name];
        var flags = expected.GetProperty("arguments").Deserialize<string[]>()!.Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);
        double Flag(string flag) => Parse(flags.GetValueOrDefault(flag, "1"));
        var options = new KtdOptions
        {
            Discount = Flag("--gamma"),
            PriorVariance = Flag("--prior-variance"),
            NoiseVariance = Flag("--noise"),
            ProcessNoise = ProcessNoise.Additive(Flag("--process-noise")).WithEta(Flag("--eta")),
            Transform = UnscentedTransform.Scaled(Flag("--alpha"), Flag("--beta"), Flag("--kappa")),
        };
        var log = Log(expected);
        var values = log.Select(t => t.WithoutActions());
        var model = modelOfSize(log[0].State.Length);
        var perAction = model.PerAction([0, 1, 2]);
        Check(expected, flags["--algorithm"] switch
        {
            "ktd-v" => Learner.KtdV(model, options).Fold(values),
            "xktd-v" => Learner.XktdV(model, options, Flag("--lambda")).Fold(values),
            "ktd-sarsa" => Learner.KtdSarsa(perAction, options).Fold(log),
            "xktd-sarsa" => Learner.XktdSarsa(perAction, options, Flag("--lambda")).Fold(log),
            "ktd-q" => Learner.KtdQ(perAction, options).Fold(log),
            var other => throw new InvalidDataException(other),
        });
    }

    private static void Check(JsonElement expected, KalmanState actual)
    {
        Close.To(expected.GetProperty("mean").Deserialize<double[]>()!, actual.Belief.Mean);
        var covariance = expected.GetProperty("covariance").Deserialize<double[][]>()!;
        Close.To(covariance.SelectMany(row => row), actual.Belief.Covariance().Cast<double>());
    }

    private static Dictionary<string, JsonElement> Cases(string file) =>
        JsonSerializer.Deserialize<JsonElement[]>(File.ReadAllText(PathOf(file)))!
            .ToDictionary(entry => entry.GetProperty("name").GetString()!);

    private static List<Transition<double[], int>> Log(JsonElement entry)
    {
        var lines = File.ReadAllLines(PathOf(entry.GetProperty("log").GetString()!));
        var header = lines[0].Split(',');
        return [.. lines[1..].Select(line =>
        {
            var cells = header.Zip(line.Split(',').Select(Parse)).ToList();
            double[] Cells(string prefix) =>
                [.. cells.Where(cell => cell.Item1.StartsWith(prefix, StringComparison.Ordinal)).Select(cell => cell.Item2)];
            double Cell(string column) => Cells(column).SingleOrDefault();
            var ending = Cell("terminated") == 1 ? Ending.Terminated : Cell("truncated") == 1 ? Ending.Truncated : Ending.Continuing;
            var step = new Transition<double[], int>(Cells("state_"), (int)Cell("action"), Cell("reward"), Cells("next_state_"), ending);
            return step.WithNextAction((int)Cell("next_action"));
        })];
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "conformance", file);
}
