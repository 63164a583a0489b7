namespace Ktd.Functional;

/// <summary>Joins models through their summaries, so that the prior counts once.</summary>
internal static class Merger
{
    private const string Remedy = "Fit each shard like one model, which gives them all its features, scaling and settings.";

    public static ModelContent Merge(IReadOnlyList<ModelContent> contents)
    {
        Require.AtLeast(contents.Count, 1, "number of models to merge");
        Observation[] states = [.. contents.SelectMany(content => content.State.Plan.Basis.Table.All).Distinct()];
        var size = (double)states.Length * contents[0].State.Plan.Basis.Blocks;
        contents = [.. contents.Select(content => content with { State = SparseConversion.For(content.State, size) })];
        FitState[] models = [.. contents.Select(content => content.State)];
        var intervalBasis = RequireMergeable(contents);
        FitState[] parts = [.. models.Select(model => (model with { Evidence = model.Evidence.On(intervalBasis) }).Including(states))];
        var plan = parts[0].Plan;
        var merged = new FitState(
            plan,
            new ValueModel(plan).Learner.Merge(parts.Select(part => part.Solution)),
            parts.Select(part => part.Evidence).Aggregate((sum, next) => sum.Add(next)),
            parts.Select(part => part.Totals).Aggregate((sum, next) => sum.Add(next)),
            OpenEnd: null);
        var donors = Successors.Bounded(contents.SelectMany(content => content.Donors.All), plan.Schema);
        return contents[0] with { State = merged, Donors = donors, Warnings = Warnings(models).ToArray() };
    }

    /// <summary>Gives the features behind the merged model's intervals.</summary>
    private static Basis RequireMergeable(IReadOnlyList<ModelContent> contents)
    {
        FitState[] models = [.. contents.Select(content => content.State)];
        static KtdException Refused(int index, string why, bool refitHelps) =>
            new Refusal.Unmergeable(index, refitHelps).With(
                ErrorKind.InvalidSetting, FormattableString.Invariant($"Model {index + 1} cannot be merged: {why}"));

        var common = models[0].Evidence.Basis;
        foreach (var (index, model) in models.Index())
        {
            if (model.Plan.Obstacle is { } obstacle)
            {
                throw Refused(index, Describe(obstacle, model.Plan), refitHelps: false);
            }

            if (Difference(models[0].Plan, model.Plan) is { } difference)
            {
                throw Refused(index, $"{difference}. {Remedy}", refitHelps: true);
            }

            if (contents[index].Gaps != contents[0].Gaps)
            {
                throw Refused(index, $"its missing numbers were filled in otherwise than model 1's. {Remedy}", refitHelps: true);
            }

            common = IntervalBasis.Common(common, model.Evidence.Basis)
                ?? throw Refused(index, $"the features behind its intervals differ from model 1's. {Remedy}", refitHelps: true);
        }

        const int Most = 2 * IntervalBasis.MaxParameters;
        FormattableString tooMany = $"The models' intervals cover {common.Size} different states between them, and at most {Most} fit.";
        return common.Size <= Most || models[0].Plan.IsSparse
            ? common
            : throw new Refusal.Unmergeable(null, true).With(ErrorKind.InvalidSetting, $"{FormattableString.Invariant(tooMany)} {Remedy}");
    }

    private static IEnumerable<FitWarning> Warnings(FitState[] models)
    {
        yield return FitWarning.Of(
            WarningKind.Intervals,
            $"The intervals pool the evidence of every model.",
            $"They hold if no episode is in two models, and are a little wider than one fit would give.");
        if (models.Distinct().Count() < models.Length)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals, $"Two of the models are the same, so their episodes count twice and the intervals are too narrow.");
        }
    }

    private static string Describe(SumObstacle obstacle, FitPlan plan) => obstacle switch
    {
        SumObstacle.ProcessNoise => "it has process noise, which weighs recent transitions more, so their order matters.",
        SumObstacle.Nonlinear => "it is a network, and what a transition teaches one depends on what it has learned so far.",
        _ => $"what a transition teaches {plan.Algorithm.Name} depends on what it has learned so far. Fit the logs together instead.",
    };

    private static string? Difference(FitPlan first, FitPlan other)
    {
        var (mine, theirs) = (Flags.Of(first.ToOptions()), Flags.Of(other.ToOptions()));

        // The seed only draws the sample, and the transform is exact for linear features.
        foreach (var setting in Enum.GetValues<Setting>().Except([Setting.Seed]))
        {
            var (wanted, found) = (mine.GetValueOrDefault(setting, "not set"), theirs.GetValueOrDefault(setting, "not set"));
            if (wanted != found)
            {
                return $"its {setting.Flag()} {(setting == Setting.Features ? "are" : "is")} {found}, and model 1 has {wanted}";
            }
        }

        var ofStorage = first.IsSparse == other.IsSparse ? null : "only one of it and model 1 has sparse sums";
        return first.Basis.DifferenceFrom(other.Basis) ?? ofStorage;
    }
}
