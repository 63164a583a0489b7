using System.Text.Json;
using System.Text.RegularExpressions;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli.Tests.Experiments;

public class ReproduceTests
{
    [Fact]
    public void A_quick_run_writes_every_figure_and_bears_out_the_plainest_claims()
    {
        using var scratch = new Scratch();
        var outcome = Tool.Run("reproduce", "--quick", "--out", scratch["new/folder"]).Succeeded();
        var html = File.ReadAllText(scratch["new/folder/report.html"]);
        using var results = JsonDocument.Parse(File.ReadAllText(scratch["new/folder/results.json"]));
        var experiments = results.RootElement.GetProperty("experiments").EnumerateArray().ToList();
        var holds = experiments.SelectMany(experiment => experiment.GetProperty("claims").EnumerateArray())
            .ToDictionary(claim => claim.GetProperty("claim").GetString()!, claim => claim.GetProperty("holds").GetBoolean());

        Assert.Equal(7, experiments.Count);
        Assert.Equal(7, html.AsSpan().Count("<svg"));
        var dataFiles = experiments.Select(experiment => scratch[$"new/folder/{experiment.GetProperty("data")}"]);
        Assert.All(dataFiles, file => Assert.True(File.ReadAllLines(file).Length > 10));
        Assert.DoesNotMatch(new Regex("<script|<link|(src|href)=\"(?!data:)"), html);
        Assert.Contains(Reproduction.QuickWarning, outcome.Error);
        Assert.All(holds.Keys, claim => Assert.Contains(claim, outcome.Output));
        Assert.All(
            [
                "KTD converges", "KTD never fails", "TD diverges", "KTD tracks the change", "LSTD fails to track", "MC-GPTD fails to track",
                "The middle is surer than the sides", "The exit is surer than the start",
                "KTD-Q ends optimal", "Q-learning stays far below",
            ],
            claim => Assert.True(holds[claim], claim));
    }

    [Theory]
    [InlineData("boyan")]
    [InlineData("active")]
    public void The_files_depend_on_the_seed_and_not_on_the_threads(string experiment)
    {
        string[] Files(string seed, string threads)
        {
            using var scratch = new Scratch();
            Tool.Run("reproduce", experiment, "--quick", "--seed", seed, "--threads", threads, "--out", scratch.Folder).Succeeded();
            return [.. Directory.GetFiles(scratch.Folder).Order(StringComparer.Ordinal).Select(File.ReadAllText)];
        }

        var alone = Files("3", "1");

        Assert.Equal(alone, Files("3", "3"));
        Assert.Empty(alone.Intersect(Files("4", "1")));
    }

    [Fact]
    public void Bad_usage_is_refused_before_any_work()
    {
        using var scratch = new Scratch();

        Tool.Run("reproduce", "chess", "--out", scratch["out"]).Failed(2, "Choose from tsitsiklis");
        Tool.Run("reproduce", "--trials", "1", "--out", scratch["out"]).Failed(2, "--trials must be at least 2");
        Tool.Run("reproduce", "--threads", "0", "--out", scratch["out"]).Failed(2, "--threads must be at least 1");
        Tool.Run("reproduce", "maze").Failed(2, "--out");
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
        Tool.Run("reproduce", "--out", scratch.Write("file", "kept")).Failed(1, "needs a folder");
    }

    [Theory]
    [InlineData(5, 4.5, 5.5, "holds")]
    [InlineData(5, 3, 5.5, "holds (close)")]
    [InlineData(3.9, 3, 5, "does not hold (close)")]
    [InlineData(7, 6.5, 7.5, "does not hold")]
    [InlineData(double.NaN, double.NaN, double.NaN, "does not hold")]
    public void A_verdict_follows_from_the_claim_and_the_measurement(double value, double low, double high, string verdict) =>
        Assert.Equal(verdict, new Claim(Claimant.Paper, "", "", new(value, low, high)) { AtLeast = 4, AtMost = 6 }.Verdict);

    [Fact]
    public void The_statistics_have_their_textbook_values()
    {
        // The deviation is √2.5, and Student's t with four degrees of freedom is 2.776445.
        Assert.Equal(3 + (2.776445 * Math.Sqrt(0.5)), Statistic.Mean([1, 2, 3, 4, 5]).High, 1e-5);
        Assert.Equal(new(3, 1, double.PositiveInfinity), Statistic.Median([double.PositiveInfinity, 4, 3, 2, 1]));
        Assert.Equal(new(2, 2, 2), Statistic.Ratio([2, 4, 12], [1, 2, 6]));
        Assert.Equal(0.8, Statistic.Ratio([1, 3], [4, 1]).Value, 1e-12);
    }

    [Fact]
    public void The_manuals_recipe_is_the_one_that_is_measured()
    {
        var trial = RandomSource.FromSeed(1);
        var random = trial.Fork(0);

        var pendulum = new Pendulum();
        var wide = UnscentedTransform.Scaled(alpha: 2.5 / Math.Sqrt(30), beta: 2, kappa: 0);
        var learner = Learner.KtdQ(pendulum.Features, new() { Discount = 0.95, PriorVariance = 10_000, Transform = wide });
        var log = pendulum.Learn(learner, Policy.Active(learner), random, episodes: 10).Select(turn => turn.Transition).ToList();
        var trained = learner.Replay(20).Step(learner.Initial, log);

        Assert.Equal(trained, PendulumRuns.TrainRecipe(trial, episodes: 10));
    }

    [Theory]
    [Trait("Category", "Widths")]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(33)]
    public void The_vector_evaluator_counts_the_same_steps_as_the_plain_policy(int episodes)
    {
        var pendulum = new Pendulum();
        var learner = Learner.KtdQ(pendulum.Features, new() { Discount = 0.95 });
        var starts = RandomSource.FromSeed(2);

        // An unstable pendulum doubles a rounding error every few steps, so only short episodes can agree exactly.
        var scores = learner.Scan(pendulum.Transitions(RandomSource.FromSeed(1), 120), every: 20).Prepend(learner.Initial).Select(state => (
            Plain: Balancing.MeanSteps(observation => learner.BestAction(state, observation), starts, episodes, maxSteps: 50),
            Fast: Balancing.MeanSteps(state.Belief.Mean.AsSpan(), starts, episodes, maxSteps: 50))).ToList();

        Assert.All(scores, score => Assert.Equal(score.Plain, score.Fast));
        Assert.Contains(scores, score => score.Plain < 20);
        Assert.Contains(scores, score => score.Plain == 50);
    }
}
