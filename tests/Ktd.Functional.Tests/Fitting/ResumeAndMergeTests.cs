using Ktd.Functional.Tests.Core;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class ResumeAndMergeTests
{
    private static readonly FitOptions Table =
        new() { Discount = 0.9, Algorithm = Algorithm.XktdV, Features = FeatureSpec.Tabular, PriorMean = 50 };
    private static readonly List<Transition<Observation>> Steps = Customers(300);
    private static readonly Observation Trial = Steps[0].State;

    [Theory]
    [InlineData(Algorithm.XktdV, 1.0)]
    [InlineData(Algorithm.XktdV, 0.5)]
    [InlineData(Algorithm.Lstd, 0.7)]
    [InlineData(Algorithm.KtdV, null)]
    [InlineData(Algorithm.McGptd, null)]
    public void Resuming_in_mid_episode_with_new_states_equals_one_fit(Algorithm algorithm, double? lambda)
    {
        var options = Table with { Algorithm = algorithm, Lambda = lambda };
        var whole = FittedModel.Fit(options, Steps.AsLog());
        foreach (var from in (int[])[3, 700])
        {
            var cut = Steps.FindIndex(from, step => !step.EndsEpisode) + 1;
            var first = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(options, Steps[..cut].AsLog())));

            var resumed = first.Resume(Steps[cut..].AsLog());

            Assert.True(from > 3 || first.Mean.Length < whole.Mean.Length);
            AssertSame(whole, resumed);
        }
    }

    [Fact]
    public void Resuming_with_process_noise_gives_the_same_bits()
    {
        var options = Table with { Eta = 0.001, ProcessNoise = 0.01 };
        var cut = Steps.FindIndex(Steps.Count - 200, step => !step.EndsEpisode) + 1;

        var resumed = FittedModel.Fit(options, Steps[..cut].AsLog()).Resume(Steps[cut..].AsLog());

        Assert.Equal(FittedModel.Fit(options, Steps.AsLog()).Mean.AsEnumerable(), resumed.Mean);
    }

    [Fact]
    public void A_table_with_additive_noise_grows_too()
    {
        var first = FittedModel.Fit(Table with { ProcessNoise = 1e-12 }, Steps[..2].AsLog());

        AssertSame(FittedModel.Fit(Table, Steps.AsLog()), first.Resume(Steps[2..].AsLog()), 1e-6);
    }

    [Fact]
    public void A_log_that_starts_elsewhere_does_not_join_the_open_episode()
    {
        var cut = Steps.FindIndex(500, step => !step.EndsEpisode && step.State.Texts[0] != "trial") + 1;
        var rest = Steps[Steps.EpisodeEnd(cut)..].AsLog();

        AssertSame(FittedModel.Fit(Table, Steps[..cut].AsLog(), rest), FittedModel.Fit(Table, Steps[..cut].AsLog()).Resume(rest));
    }

    [Theory]
    [InlineData(Algorithm.KtdV, "linear")]
    [InlineData(Algorithm.XktdV, "poly:2")]
    [InlineData(Algorithm.XktdV, "tabular")]
    [InlineData(Algorithm.Lstd, "tabular")]
    public void Shards_merge_to_the_whole_and_go_on_from_there(Algorithm algorithm, string features)
    {
        var whole = FittedModel.Fit(Table with { Algorithm = algorithm, Features = FeatureSpec.Parse(features) }, Steps.AsLog());
        int first = Steps.EpisodeEnd(Steps.Count / 3), second = Steps.EpisodeEnd(2 * Steps.Count / 3);
        Range[] parts = [0..first, first..second, second..];
        var shards = Array.ConvertAll(parts, part => whole.Refit(Steps[part].AsLog()));

        var merged = FittedModel.Merge(shards[2], shards[0], shards[1]);

        AssertSame(whole, merged);
        AssertSame(whole, FittedModel.Merge(shards[0], shards[1]).Resume(Steps[second..].AsLog()));
        Prediction one = whole.Predict(Trial), pooled = merged.Predict(Trial);
        Assert.InRange((pooled.Upper - pooled.Lower) / (one.Upper - one.Lower), 0.9, 1.3);
        Assert.True(merged.Warnings.Warns(WarningKind.Intervals));
    }

    [Fact]
    public void Tables_of_different_states_merge()
    {
        var cut = Steps.EpisodeEnd(0);

        var merged = FittedModel.Merge(FittedModel.Fit(Table, Steps[..cut].AsLog()), FittedModel.Fit(Table, Steps[cut..].AsLog()));

        AssertSame(FittedModel.Fit(Table, Steps.AsLog()), merged);
    }

    [Fact]
    public void Merging_says_why_it_refuses()
    {
        TransitionLog mine = Steps.AsLog(), theirs = Customers(100, seed: 2).AsLog();
        FittedModel Both(FitOptions options, FitOptions? other = null) => FittedModel.Merge(
            FittedModel.Fit(options, mine), FittedModel.Fit(other ?? options, theirs));

        Refuses("process noise", () => Both(Table with { Eta = 0.01 }));
        Refuses("its gamma is 0.5, and model 1 has 0.9", () => Both(Table, Table with { Discount = 0.5 }));
        Refuses("its prior-variance is 3", () => Both(Table, Table with { PriorVariance = 3 }));
        Refuses("scaled to its own log", () => Both(Table with { Features = FeatureSpec.Linear }));
        Refuses("depends on what it has learned", () => Both(Table with { Algorithm = Algorithm.Td }));
    }

    [Fact]
    public void Merging_a_model_with_itself_counts_its_log_twice_and_says_so()
    {
        var once = FittedModel.Fit(Table, Steps.AsLog());

        var twice = FittedModel.Merge(once, once);

        AssertSame(FittedModel.Fit(Table, Steps.AsLog(), Steps.AsLog()), twice);
        Assert.Contains(twice.Warnings, warning => warning.Message.Contains("count twice", StringComparison.Ordinal));
    }

    [Fact]
    public void A_failure_in_one_of_several_logs_passes_through()
    {
        var broken = Steps.Select((step, t) => t < 10 ? step : throw new IOException("unreadable"));

        Assert.Throws<IOException>(() => FittedModel.Fit(Table, Steps.AsLog(), broken.AsLog()));
    }

    private static void AssertSame(FittedModel expected, FittedModel actual, double tolerance = 1e-8)
    {
        Assert.Equal((expected.Steps, expected.Episodes), (actual.Steps, actual.Episodes));
        Assert.Equal(expected.ParameterNames.AsEnumerable(), actual.ParameterNames);
        Close.To(expected.Mean, actual.Mean, tolerance);
        Close.To(expected.Covariance()!.Cast<double>(), actual.Covariance()!.Cast<double>(), tolerance);
    }
}
