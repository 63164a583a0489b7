namespace Ktd.Functional.Tests.Filtering;

using Ktd.Functional.Tests.Core;

/// <summary>Collinear features, and a noise setting far below both the prior and the rewards' real noise.</summary>
[Trait("Category", "Widths")]
public class ConditioningTests
{
    private const int Unvisited = 5;

    private static readonly Features<int> Table = Features.Tabular(6);

    private static readonly Dictionary<string, Features<int>> Collinear = new()
    {
        ["constant first"] = Table.WithConstant(),
        ["constant last"] = Table.Concat(Features.Constant<int>()),
        ["two groups"] = Table.WithConstant().Concat(Features.Tabular(2).Adapt((int state) => state % 2)),
    };

    [Theory]
    [InlineData("constant first", 0, 1e-14, 1e-12, 0)]
    [InlineData("constant last", 0, 1e-14, 1e-12, 1)]
    [InlineData("two groups", 0, 1e-18, 1e-16, 0.5)]
    [InlineData("constant last", 0, 1e-10, 1e-10, 0)]
    [InlineData("two groups", 0, 0, 1e-14, 1)]
    [InlineData("constant first", 0.03, 0, 1e-6, 0)]
    [InlineData("two groups", 0.03, 0, 1e-12, 0)]
    [InlineData("constant last", 0.03, 1e-14, 1e-12, 1)]
    public void Every_estimate_matches_ninety_digit_arithmetic(string name, double eta, double additive, double noise, double lambda)
    {
        var (features, options) = (Collinear[name], OptionsWith(eta, additive, noise));
        var log = Walk(400);
        var precise = new PreciseFilter(features.ParameterCount, options);
        Array.ForEach(log, step => precise.Step(features.Of(step.State), features.Of(step.NextState), step.Reward, lambda, additive));

        var linear = Learner.XktdV(features, options, lambda);
        foreach (var state in new[] { linear.Fold(log), Learner.XktdV(Sample.Opaque(features), options, lambda).Fold(log) })
        {
            for (var visited = 0; visited <= Unvisited; visited++)
            {
                var (expected, actual) = (precise.Estimate(features.Of(visited)), linear.Estimate(state, visited));
                Close.To([expected.Mean], [actual.Mean], 1e-4);
                Close.To([expected.Std], [actual.Std], 1e-4);
            }
        }
    }

    [Theory]
    [InlineData("constant first", 0.001, 0, 1e-6)]
    [InlineData("constant last", 0.01, 0, 1e-12)]
    [InlineData("two groups", 0.01, 0, 1e-12)]
    [InlineData("two groups", 0.01, 1e-6, 1e-6)]
    [InlineData("constant last", 0.01, 1e-14, 1e-6)]
    public void At_the_ceiling_an_unvisited_state_stays_among_the_others(string name, double eta, double additive, double noise)
    {
        var (features, options) = (Collinear[name], OptionsWith(eta, additive, noise));
        var log = Walk(30_000);
        var fixedPoint = Learner.FixedPointV(features, options);
        foreach (var learner in new[] { Learner.KtdV(features, options), Learner.XktdV(features, options), fixedPoint })
        {
            // The visited states are worth 23 to 27, and the prior pulls the unvisited one a sixth of the way to 0.
            Assert.InRange(learner.Value(learner.Fold(log), Unvisited), 15, 27);
        }
    }

    [Fact]
    public void Tiny_additive_noise_refuses_no_transition_and_resumes_bit_for_bit()
    {
        var learner = Learner.XktdV(Features.Raw(3), OptionsWith(0, 1e-14, 1e-12) with { PriorVariance = 1e6 });
        var log = Sample.Values(3, 60);
        var whole = learner.SkipBad().Fold(log);
        Assert.Equal(0, whole.Skipped);
        Assert.Equal(whole.State, learner.Steps(log));
        Assert.Equal(whole.State, learner.Resume(Snapshot.Load<KalmanState>(Snapshot.Save(learner.Fold(log[..2])))).Fold(log[2..]));

        // The O(p³) form lasts only while some directions are still as vague as the prior.
        Assert.IsType<FactoredCovariance>(learner.Fold(log[..2]).Belief.Form);
        Assert.IsType<DenseCovariance>(whole.State.Belief.Form);
    }

    [Fact]
    public void A_full_process_noise_reaches_a_factor_as_it_reaches_a_matrix()
    {
        var prior = Belief.Full([1, 2, 3], new double[,] { { 4, 2, 1 }, { 2, 10, -3 }, { 1, -3, 6 } });
        var belief = Kalman.Correct(prior, [1, -1, 2], 1, ObservationNoise.Coloured(2, 0.9, Ending.Continuing)).Belief;
        var noise = ProcessNoise.Additive(new double[,] { { 1, 1, 0 }, { 1, 1, 0 }, { 0, 0, 0.5 } });
        var (scratch, factor) = (new FilterScratch(3), belief.Factored());
        var summed = new Belief(belief.Means, scratch.FactorSum.Add(factor, noise, scratch.FactorLike(factor.Unit, factor.Ceilings)));

        // One more coloured step also compares what the two remember of the residual.
        var last = ObservationNoise.Coloured(2, 0.9, Ending.Truncated);
        Belief Next(Belief before) => Kalman.Correct(before, [2, 1, 0], 3, last).Belief;
        Close.To(Next(Kalman.Predict(belief, noise)), Next(summed), 1e-11);
    }

    [Fact]
    public void A_feature_on_a_tiny_scale_is_still_learned()
    {
        var random = new Random(1);
        var log = Enumerable.Range(0, 50).Select(_ => new[] { 1e-11 * random.NextDouble(), random.NextDouble() })
            .Select(x => new Transition<double[]>(x, (3e11 * x[0]) + (2 * x[1]), x, Ending.Terminated));
        var options = new KtdOptions { Discount = 0, PriorVariance = 1e30, NoiseVariance = 1e-6 };
        var mean = Learner.KtdV(Features.Raw(2), options).Fold(log).Belief.Mean;
        Close.To([3, 2], [mean[0] / 1e11, mean[1]], 1e-6);
    }

    private static KtdOptions OptionsWith(double eta, double additive, double noise) =>
        new() { Discount = 0.9, NoiseVariance = noise, ProcessNoise = ProcessNoise.Additive(additive).WithEta(eta) };

    private static Transition<int>[] Walk(int length)
    {
        var random = new Random(1);
        int[] states = [.. Enumerable.Range(0, length + 1).Select(_ => random.Next(Unvisited))];
        return [.. states.Zip(states[1..], (state, next) => new Transition<int>(state, state + random.NextDouble(), next))];
    }
}
