namespace Ktd.Functional.Tests.Fitting;

public class OddLogTests
{
    private static readonly string[] Specs = ["auto", "auto", "auto", "raw", "constant", "linear", "tabular", "poly:2", "spline:4", "rbf:2", "fourier:1", "tiles:2x2", "mlp:2"];

    [Fact]
    public void Any_small_log_gives_finite_answers_or_a_clear_refusal() =>
        Assert.InRange(Enumerable.Range(0, 150).Count(seed => Refusal(seed) is null), 100, 150);

    /// <summary>Takes one random log and settings through everything that a model does.</summary>
    internal static string? Refusal(int seed)
    {
        var random = new Random(seed * 7919);
        TItem Any<TItem>(params TItem[] items) => items[random.Next(items.Length)];
        var (numbers, texts) = Any((1, 0), (3, 0), (0, 1), (0, 2), (2, 1));
        var (levels, scale, shift, unit) = (Any(1, 2, 5, 1000), Any(1, 1, 1e-9, 1e9), Any(0, 0, 1e6), Any(0, 1, 1, 1e-12, 1e12));
        var (termination, truncation) = (Any(0, 0.1, 0.5, 1), Any(0, 0.1, 1));
        Observation Draw() =>
            Observation.Of(
                [.. Enumerable.Range(0, numbers).Select(_ => shift + (scale * random.Next(levels)))], [.. Enumerable.Range(0, texts).Select(_ =>
                $"t{random.Next(levels)}")]);

        var state = Draw();
        var steps = Enumerable.Range(0, Any(1, 2, 7, 31, 60, 200)).Select(_ => new Transition<Observation, string>(
            state, Any("a", "b"), unit * random.Next(3), state = Draw(),
            random.NextDouble() < termination ? Ending.Terminated : random.NextDouble() < truncation ? Ending.Truncated : Ending.Continuing)).ToList();
        var log = TransitionLog.Of(
            [.. Enumerable.Range(0, numbers + texts).Select(i => new Column($"c{i}", i < numbers ? ColumnKind.Number : ColumnKind.Text))], steps);
        var options = new FitOptions
        {
            Discount = Any(0, 0.9, 0.9, 0.999, 1),
            Algorithm = Any(Algorithm.Auto, Any(Enum.GetValues<Algorithm>())),
            Features = FeatureSpec.Parse(levels > 5 && texts > 0 ? Any("auto", "linear") : Any(Specs)),
            Eta = Any<double?>(null, null, null, null, null, 0.1),
            ProcessNoise = Any<double?>(null, null, null, null, null, null, null, 0.01),
        };

        FittedModel model;
        try
        {
            model = FittedModel.Fit(options, log);
        }
        catch (KtdException refusal) when (refusal.Kind is ErrorKind.InvalidSetting or ErrorKind.InvalidInput or ErrorKind.Diverged)
        {
            return refusal.Message;
        }

        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
        var (evaluation, resumed) = (model.Evaluate(log), model.Resume(log));
        foreach (var p in (Prediction[])[model.Predict(steps[0].State), model.Predict(Draw()), resumed.Predict(Draw())])
        {
            Assert.True(double.IsFinite(p.Lower + p.Upper + p.Std) && p.Lower <= p.Value && p.Value <= p.Upper, $"Seed {seed}: {p}");
        }

        Assert.True(double.IsFinite(evaluation.Skill + evaluation.Bins.Sum(bin => bin.StandardError) + model.LearningCurve(log).Sum(point => point.Error)), $"Seed {seed}");
        return null;
    }
}
