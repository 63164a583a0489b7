using MathNet.Numerics.Distributions;

namespace Ktd.Functional.Tests.Fitting;

public class LongLogIntervalTests
{
    [Theory]
    [InlineData("tabular", 1)]
    [InlineData("linear", 1)]
    [InlineData("linear", 3)]
    public void Intervals_keep_narrowing_past_the_sample(string features, int logs)
    {
        const int Rows = 390_000;
        var random = new Random(1);
        Transition<double[]> Step(int index)
        {
            double[] state = [index % 2];
            return new(state, Normal.Sample(random, 5 * state[0], 2), state, Ending.Terminated);
        }

        Transition<double[]>[] steps = [.. Enumerable.Range(0, Rows).Select(Step)];
        var options = new FitOptions { Discount = 1, Algorithm = Algorithm.Lstd, Features = FeatureSpec.Parse(features) };
        var model = FittedModel.Fit(options, [.. steps.Chunk(Rows / logs).Select(TransitionLog.Of)]);
        var prediction = model.Predict(Observation.Of(1));

        // The textbook interval of the mean of half the rows.
        var mean = steps.Where(step => step.State[0] == 1).Average(step => step.Reward);
        var reach = 1.96 * 2 / Math.Sqrt(Rows / 2);
        Assert.Equal(mean - reach, prediction.Lower, 0.02 * reach);
        Assert.Equal(mean + reach, prediction.Upper, 0.02 * reach);
        Assert.False(model.Warnings.Warns(WarningKind.Intervals));
    }

    [Fact]
    public void Far_into_a_log_some_stretches_stand_for_the_rest()
    {
        const int Rows = 1_500_000;
        IEnumerable<Transition<double[]>> Steps()
        {
            var random = new Random(1);
            double[][] states = [[0], [1]];
            for (var t = 0; t < Rows; t++)
            {
                yield return new(states[t % 2], random.NextDouble(), states[0], Ending.Terminated);
            }
        }

        var model = FittedModel.Fit(new() { Discount = 1, Algorithm = Algorithm.Lstd }, TransitionLog.Of(Steps()));
        var prediction = model.Predict(Observation.Of(1));

        // The sample alone would give 3.9 times the width that the whole log allows.
        var least = 2 * 1.96 * Math.Sqrt(1.0 / 12 / (Rows / 2));
        Assert.InRange((prediction.Upper - prediction.Lower) / least, 1, 1.7);
        Assert.InRange(0.5, prediction.Lower, prediction.Upper);
        Assert.True(model.Warnings.Warns(WarningKind.Intervals));
    }
}
