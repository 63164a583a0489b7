using System.Security.Cryptography;
using static Ktd.Functional.Tests.Fitting.Logs;

namespace Ktd.Functional.Tests.Fitting;

public class TermTests
{
    private static readonly Wide Rules = Wide.Rules(6) with { Rows = 3000 };
    private static readonly Wide Segments = Wide.Segments(6) with { Rows = 2500, Hazard = 0.3 };
    private static readonly FitOptions Auto = new() { Discount = 0.9 };
    private static readonly FitOptions Named =
        Auto with { Algorithm = Algorithm.Lstd, Features = FeatureSpec.Terms(), PriorVariance = 1e4 };
    private static readonly Lazy<FittedModel> OfSegments = new(() => FittedModel.Fit(Auto, Log(Segments, seed: 0)));

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, true)]
    public void Auto_finds_rules_whose_thresholds_lie_off_any_grid(int seed, bool isSorted)
    {
        var steps = Rules.Steps(seed);
        steps = isSorted ? [.. steps.OrderBy(step => step.State.Numbers[4])] : steps;
        var model = FittedModel.Fit(Auto with { Eta = 0 }, TransitionLog.Of(Rules.Columns, steps));
        var (error, covered, _) = Rules.World().Score(model);
        var explanation = model.Explain()!;

        // The values have a deviation of 4.2, and the best polynomial leaves over 2.
        Assert.InRange(error, 0, 0.3);
        Assert.InRange(covered, 0.9, 1);
        var important = explanation.Columns.Where(column => column.Size > 0.2).Select(column => column.Name);
        Assert.Equal(["x0", "x1", "x2", "x3", "x4"], important.Order());
        Assert.Matches(@"^\+(9\.9|10).* where x0 > 0\.61\d? and x1 <= 0\.37\d?$", explanation.Terms[0].Name);
    }

    [Fact]
    public void Columns_that_matter_only_together_are_found()
    {
        var parity = new Wide(8, (x, _) => x[2] > 0.5 == x[5] > 0.5 ? 2 : -2) { Rows = 2000 };

        Assert.InRange(parity.World().Score(FittedModel.Fit(Named, Log(parity, seed: 0))).Error, 0, 0.3);
    }

    [Fact]
    public void Far_outliers_do_not_hide_what_happens_among_the_rest()
    {
        // The deviation of a column is thousands of times its median of 1.
        var skewed = new Wide(4, (x, _) => 8 * Math.Min(x[0], 1) * Math.Min(x[1], 1)) { Rows = 3000, Shape = x => Math.Exp(4 * x) };
        var (error, covered, width) = skewed.World().Score(FittedModel.Fit(Auto, Log(skewed, seed: 0)));

        Assert.InRange(error, 0, 0.25);
        Assert.InRange(covered, 0.9, 1);
        Assert.InRange(width, 0, 1.5);
    }

    [Fact]
    public void Columns_with_long_tails_offer_their_logarithms()
    {
        var skewed = new Wide(4, (x, _) => Math.Log(x[0]) + (Math.Log(x[1]) * Math.Log(x[2])))
        {
            Rows = 2000,
            Shape = gaussian => Math.Exp(2 * gaussian),
        };
        var model = FittedModel.Fit(Named, Log(skewed, seed: 0));

        Assert.InRange(skewed.World().Score(model).Error, 0, 0.25);
        Assert.Contains(model.ParameterNames, name => name.Contains("log(x1)", StringComparison.Ordinal));
    }

    [Fact]
    public void Cut_off_records_are_completed_by_the_terms_themselves()
    {
        // A reward alone shows the step in x0 too, but only the values show how large it is.
        var cut = new Wide(4, (x, _) => x[0] > 0.37 ? 10 * x[1] : 0) { Rows = 4000, Hazard = 0.02, Length = 2, Noise = 0.3 };

        Assert.InRange(cut.World().Score(FittedModel.Fit(Named, Log(cut, seed: 0))).Error, 0, 0.3);
    }

    [Fact]
    public void Columns_that_only_tell_episodes_apart_are_not_selected()
    {
        var random = new Random(1);
        IEnumerable<Transition<double[]>> Episode()
        {
            double[] traits = [.. Enumerable.Range(0, 8).Select(_ => random.NextDouble())];
            Transition<double[]> last = new(traits, random.NextDouble(), traits, Ending.Terminated);
            return Enumerable.Repeat(last with { Reward = 0, Ending = Ending.Continuing }, 39).Append(last);
        }

        TransitionLog Noise() => TransitionLog.Of([.. Enumerable.Range(0, 60).SelectMany(_ => Episode())]);
        var selected = Enumerable.Range(0, 10).Sum(_ => FittedModel.Fit(Named with { Discount = 1 }, Noise()).Mean.Length - 1);

        // The prices let in about one false term in three logs. Taking the rows to be independent would let in dozens in each.
        Assert.InRange(selected, 0, 8);
    }

    [Fact]
    public void Terms_are_never_judged_on_the_episodes_that_selected_them()
    {
        var log = Log(Segments, seed: 0);
        var profile = LogProfile.Of(log.Schema, Planner.ProfileFor(Auto, log.Schema), TransitionLog.Read([log], null, Auto.Discount));
        foreach (var folds in (Folds[])[Folds.OfGroups(profile.Sample, seed: 0), Folds.OfSeries(profile.Sample)])
        {
            Assert.Equal(5, folds.SelectionSamples.Length);
            foreach (var (fold, seen) in folds.Scored.Zip(folds.SelectionSamples))
            {
                var judged = folds.Parts[fold].SelectMany(folds.Sample.StepsOf).Select(step => step.State);
                Assert.Empty(seen.Steps.Select(step => step.State).Intersect(judged));
                Assert.InRange(seen.Size / profile.Sample.Size, 0.35, 0.9);
            }
        }
    }

    [Fact]
    public void A_learning_curve_selects_its_terms_again_at_each_point()
    {
        var log = Log(Rules, seed: 0);
        var curve = FittedModel.Fit(Named, log).LearningCurve(log);

        // The whole log's terms would come near the noise of 1 from 37 transitions, which are too few to find them.
        Assert.Equal(37, curve[1].Steps);
        Assert.InRange(curve[1].Error, 2, 6);
        Assert.InRange(curve[^1].Error, 0.9, 1.15);
    }

    [Fact]
    public void The_printed_settings_repeat_the_fit_and_a_snapshot_keeps_it()
    {
        var model = OfSegments.Value;

        Assert.NotNull(model.Explain());
        Assert.Equal(model.State, FittedModel.Fit(model.Options, Log(Segments, seed: 0)).State);
        Assert.Equal(model, Snapshot.Load<FittedModel>(Snapshot.Save(model)));
    }

    [Fact]
    public void Shards_merge_and_resume_to_the_fit_of_both()
    {
        var (first, second) = (Log(Segments, seed: 0), Log(Segments, seed: 1));
        var model = OfSegments.Value;
        var both = model.Refit(first, second);
        foreach (var joined in (FittedModel[])[FittedModel.Merge(model, model.Refit(second)), model.Resume(second)])
        {
            Assert.All(both.Mean, (parameter, k) => Assert.Equal(parameter, joined.Mean[k], 1e-6));
            Assert.InRange(Segments.World().Score(joined).Covered, 0.9, 1);
        }

        Refuses("terms were selected from its own log", () => FittedModel.Merge(model, FittedModel.Fit(model.Options, second)));
    }

    [Fact]
    public void A_drift_is_followed_in_the_terms()
    {
        var later = Rules with { Value = (x, texts) => 2 * Rules.Value(x, texts) };
        var model = FittedModel.Fit(Auto, TransitionLog.Of(Rules.Columns, [.. Rules.Steps(0), .. later.Steps(1)]));

        // Without forgetting, the error would be a quarter of the values' root mean square of 12.
        Assert.True(model.Options.Eta > 0);
        Assert.InRange(later.World().Score(model).Error, 0, 0.8);
    }

    [Fact]
    public void Intervals_allow_for_what_given_features_miss()
    {
        var model = FittedModel.Fit(Named with { Features = FeatureSpec.Linear }, Log(Rules, seed: 0));
        var (error, covered, _) = Rules.World().Score(model);

        Assert.InRange(error, 2, 4);
        Assert.InRange(covered, 0.9, 1);
    }

    [Fact]
    public void The_words_give_the_values()
    {
        var hinged = new Wide(3, (x, texts) => 7 + (texts[0] == 1 ? 3 * Math.Max(x[1] - 104, 0) : 0))
        {
            Rows = 1500,
            Texts = [3],
            Shape = gaussian => 100 + (10 * gaussian),
            Noise = 0.01,
        };
        var model = FittedModel.Fit(Named, Log(hinged, seed: 0));

        Assert.Equal(["+3 * (x1 above 104) where text0 is v1", "+7 everywhere"], model.Explain()!.Terms.Select(term => term.Name));
        Assert.Equal(["constant", "(x1 above 104) where text0 is v1"], model.ParameterNames.AsEnumerable());
    }

    [Fact]
    public void Only_a_text_column_in_use_warns_of_a_new_value()
    {
        var wide = new Wide(2, (_, texts) => 5 * texts[1]) { Rows = 500, Texts = [3, 2] };
        var model = FittedModel.Fit(Named, Log(wide, seed: 0));

        Assert.Empty(model.Predict(Observation.Of([0.5, 0.5], ["new", "v1"])).Warnings);
        Assert.True(model.Predict(Observation.Of([0.5, 0.5], ["v1", "new"])).Warnings.Warns(WarningKind.Unseen));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(40)]
    public void A_log_with_nothing_to_find_gives_the_constant(int rows)
    {
        var flat = new Wide(3, (_, _) => 4) { Rows = rows, Noise = 0, Texts = [2] };
        var model = FittedModel.Fit(Named, Log(flat, seed: 0));

        Assert.Equal(4, Assert.Single(model.Mean), 1e-3);
    }

    [Fact]
    public void A_saved_model_of_terms_keeps_its_values_and_refuses_damage()
    {
        var saved = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "terms.v2.snapshot"));
        var state = Observation.Of([0.2, 0.7, 0.9], ["v1"]);
        var prediction = Snapshot.Load<FittedModel>(saved).Predict(state);
        Assert.Equal(4.13047895788, prediction.Value, 1e-9);
        Assert.Equal(3.85055108, prediction.Lower, 1e-6);
        Assert.Equal(saved, Snapshot.Save(Snapshot.Load<FittedModel>(saved)));

        var random = new Random(1);
        var refused = 0;
        for (var trial = 0; trial < 1000; trial++)
        {
            byte[] bytes = [.. saved];
            bytes[random.Next(20, bytes.Length - SHA256.HashSizeInBytes)] ^= (byte)(1 << random.Next(8));
            SHA256.HashData(bytes.AsSpan(..^SHA256.HashSizeInBytes)).CopyTo(bytes.AsSpan(^SHA256.HashSizeInBytes..));
            try
            {
                var model = Snapshot.Load<FittedModel>(bytes);
                Assert.True(double.IsFinite(model.Predict(state).Upper));
                Assert.NotEmpty(model.Explain()!.Terms);
            }
            catch (KtdException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 950);
    }

    private static TransitionLog Log(Wide wide, int seed) => TransitionLog.Of(wide.Columns, wide.Steps(seed));
}
