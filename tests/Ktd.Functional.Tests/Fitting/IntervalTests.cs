using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Ktd.Functional.Tests.Fitting;

public class IntervalTests
{
    // The bounds allow for the sampling error of so few logs. The coverage study in the benchmarks measures 92 to 98% on many.
    [Theory]
    [InlineData(Algorithm.Auto, 30)]
    [InlineData(Algorithm.XktdV, 100)]
    public void Intervals_cover_the_boyan_chain(Algorithm algorithm, int logs) =>
        Assert.InRange(Coverage(Worlds.Boyan(asFeatures: true), new() { Discount = 1, Algorithm = algorithm }, logs), 0.9, 0.99);

    [Fact]
    public void Intervals_cover_customer_values() =>
        Assert.InRange(Coverage(Worlds.Subscription(200, 0.95), new() { Discount = 0.95 }, 25), 0.9, 0.995);

    [Fact]
    public void Intervals_allow_for_what_an_episode_shares()
    {
        var world = new Wander { Slope = 1, Hidden = 2, Episodes = 100 }.World();

        Assert.InRange(Coverage(world, new() { Discount = 0.9, Algorithm = Algorithm.XktdV }, 40), 0.88, 0.995);
    }

    [Fact]
    public void Intervals_allow_for_rare_states_and_rare_failures()
    {
        var options = new FitOptions { Discount = 1, Algorithm = Algorithm.Lstd, PriorMean = 0.8 };

        Assert.InRange(Coverage(Worlds.RareFailures(100, 400), options, 15), 0.9, 0.995);
    }

    [Fact]
    public void Resuming_one_episode_at_a_time_gives_intervals_no_narrower_than_one_fit()
    {
        var steps = Logs.Customers(150);
        var whole = FittedModel.Fit(
            new() { Discount = 0.95, Algorithm = Algorithm.XktdV, Features = FeatureSpec.Tabular, PriorVariance = 1e6 }, steps.AsLog());
        var model = FittedModel.Fit(whole.Options, steps[..steps.EpisodeEnd(100)].AsLog());
        for (var start = steps.EpisodeEnd(100); start < steps.Count; start = steps.EpisodeEnd(start))
        {
            model = model.Resume(steps[start..steps.EpisodeEnd(start)].AsLog());
        }

        double Width(FittedModel fit) => steps.Select(step => fit.Predict(step.State)).Average(answer => answer.Upper - answer.Lower);
        Assert.InRange(Width(model) / Width(whole), 0.95, 2);
    }

    [Fact]
    public void The_interval_of_a_plain_mean_is_students()
    {
        double[] rewards = [.. Normal.Samples(new Random(1), 5, 2).Take(2000)];
        var log = TransitionLog.Of(rewards.Select(reward => new Transition<string>("s", reward, "", Ending.Terminated)));

        var model = FittedModel.Fit(new() { Discount = 1, Algorithm = Algorithm.KtdV, NoiseVariance = 1e-6 }, log);
        var prediction = model.Predict(Observation.Of("s"));

        var half = StudentT.InvCDF(0, 1, 1999, 0.975) * rewards.StandardDeviation() / Math.Sqrt(2000);
        Assert.Equal(rewards.Mean() - half, prediction.Lower, half / 100);
        Assert.Equal(rewards.Mean() + half, prediction.Upper, half / 100);
        Assert.Equal(1e-3 / Math.Sqrt(2000), prediction.Std, 1e-9);
    }

    [Fact]
    public void An_interval_reaches_the_truth_from_a_biased_learner()
    {
        var world = Worlds.Boyan(asFeatures: true);

        var start = FittedModel.Fit(new() { Discount = 1, Algorithm = Algorithm.KtdV }, world.Log(0)).Predict(world.Truth[^1].State);

        Assert.InRange(start.Value, -23, -20);
        Assert.InRange(-24, start.Lower, start.Upper);
    }

    [Fact]
    public void A_state_that_was_seen_once_or_never_is_about_as_uncertain_as_a_return()
    {
        var steps = Enumerable.Range(0, 400).Select(i => new Transition<string>(i == 0 ? "rare" : "common", i % 2, "", Ending.Terminated));
        var model = FittedModel.Fit(new() { Discount = 1, Algorithm = Algorithm.XktdV }, TransitionLog.Of(steps));
        double Width(string state) => model.Predict(Observation.Of(state)).Upper - model.Predict(Observation.Of(state)).Lower;

        Assert.InRange(Width("common"), 0.09, 0.11);
        Assert.InRange(Width("rare"), 1, 2);
        Assert.InRange(Width("never"), 1.9, 2.1);
    }

    private static double Coverage(World world, FitOptions options, int logs) =>
        Enumerable.Range(0, logs).Average(seed => world.Score(FittedModel.Fit(options, world.Log(seed))).Covered);
}
