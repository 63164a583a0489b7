using Ktd.Functional.Tests.Core;
using MathNet.Numerics.Distributions;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

/// <summary>Logs whose later part is unlike their start, and logs that cannot be read twice.</summary>
public class LaterDataTests
{
    private static readonly FitOptions Linear = new() { Discount = 1, Algorithm = Algorithm.Lstd, Features = FeatureSpec.Linear };

    [Theory]
    [InlineData(Algorithm.Lstd, "linear", 101_000)]
    [InlineData(Algorithm.Lstd, "tabular", 100_000)]
    [InlineData(Algorithm.Auto, "tabular", 100_000)]
    public void A_stream_that_can_be_read_once_gives_its_values_and_owns_up_to_what_it_lost(Algorithm algorithm, string features, int used)
    {
        var queue = new Queue<Transition<double[]>>(Enumerable.Range(0, 101_000).Select(i => Step(i % 2, 100 * (i % 2))));
        IEnumerable<Transition<double[]>> Drain()
        {
            while (queue.TryDequeue(out var step))
            {
                yield return step;
            }
        }

        var options = Linear with { Algorithm = algorithm, Features = FeatureSpec.Parse(features), Lambda = 0, Eta = 0 };
        var model = FittedModel.Fit(options, TransitionLog.Of(Drain()));

        Assert.Equal(0, model.Predict(Observation.Of(0)).Value, 1e-3);
        Assert.Equal(100, model.Predict(Observation.Of(1)).Value, 1e-3);
        Assert.Equal(used, model.Steps);
        Assert.Equal(used < 101_000, model.Warnings.Warns(WarningKind.Ignored));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Intervals_follow_a_resume_or_a_merge_beyond_the_first_range(bool isWhole)
    {
        var random = new Random(1);
        var first = Line(random, 2000, () => random.Next(2));
        var later = Line(random, 2000, () => isWhole ? random.Next(6) : 5 * random.NextDouble());
        var model = FittedModel.Fit(Linear, TransitionLog.Of(first));
        var once = FittedModel.Fit(Linear, TransitionLog.Of([.. first, .. later])).Predict(Observation.Of(5));

        FittedModel[] parts = [model.Resume(TransitionLog.Of(later)), FittedModel.Merge(model, model.Refit(TransitionLog.Of(later)))];

        Assert.All(parts.Select(part => Snapshot.Load<FittedModel>(Snapshot.Save(part)).Predict(Observation.Of(5))), prediction =>
        {
            Assert.Equal(once.Lower, prediction.Lower, 0.1 * (once.Upper - once.Lower));
            Assert.Equal(once.Upper, prediction.Upper, 0.1 * (once.Upper - once.Lower));
        });
    }

    [Fact]
    public void Intervals_cover_the_far_end_of_a_long_sorted_log()
    {
        var random = new Random(1);
        var log = TransitionLog.Of([.. Line(random, 101_000, () => random.Next(2)), .. Line(random, 5000, () => 5)]);

        var prediction = FittedModel.Fit(Linear, log).Predict(Observation.Of(5));

        Assert.InRange(prediction.Lower, 49.9, 50.02);
        Assert.InRange(prediction.Upper, 49.98, 50.1);
    }

    [Fact]
    public void Features_that_cover_only_the_first_range_say_so()
    {
        var random = new Random(1);
        var model = FittedModel.Fit(Linear with { Features = FeatureSpec.Rbf(4) }, TransitionLog.Of(Line(random, 200, random.NextDouble)));

        var resumed = model.Resume(TransitionLog.Of(Line(random, 200, () => 5 * random.NextDouble())));

        Assert.True(resumed.Warnings.Warns(WarningKind.OutsideData));
        Assert.True(resumed.Predict(Observation.Of(4)).Warnings.Warns(WarningKind.OutsideData));
        Assert.Empty(resumed.Predict(Observation.Of(0.5)).Warnings);
    }

    [Theory]
    [InlineData(Algorithm.KtdV, 0.01, 0, 1000)]
    [InlineData(Algorithm.XktdV, 0, 0.01, 1000)]
    [InlineData(Algorithm.FixedPointV, 0.002, 0.001, 1000)]
    [InlineData(Algorithm.XktdV, 0.01, 0, 3000)]
    public void A_state_that_a_resume_adds_has_drifted_like_the_others(Algorithm algorithm, double eta, double processNoise, int steps)
    {
        var options = new FitOptions { Discount = 1, Algorithm = algorithm, PriorVariance = 1, Eta = eta, ProcessNoise = processNoise };
        var first = Enumerable.Repeat(new Transition<string>("a", 0, "", Ending.Terminated), steps).ToList();
        Transition<string> last = new("b", 100, "", Ending.Terminated);

        var resumed = FittedModel.Fit(options, TransitionLog.Of(first)).Resume(TransitionLog.Of([last]));

        var growth = Math.Pow(1 + eta, steps + 1);
        var variance = Math.Min(growth + (processNoise * (eta > 0 ? (growth - 1) / eta : steps + 1)), 1e6);
        Assert.Equal(100 * variance / (variance + 1), resumed.Predict(Observation.Of("b")).Value, 1e-5);
        Close.To(FittedModel.Fit(options, TransitionLog.Of([.. first, last])).Mean, resumed.Mean, 1e-7);
    }

    private static Transition<double[]> Step(double x, double reward) => new([x], reward, [], Ending.Terminated);

    private static List<Transition<double[]>> Line(Random random, int count, Func<double> draw) =>
        [.. Enumerable.Range(0, count).Select(_ => draw()).Select(x => Step(x, Normal.Sample(random, 10 * x, 1)))];
}
