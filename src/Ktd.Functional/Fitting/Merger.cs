namespace Ktd.Functional;

/// <summary>Joins models through their summaries, so that the prior counts once.</summary>
internal static class Merger
{
    private const string Remedy = "Fit each shard like one model, which gives them all its features, scaling and settings.";

    public static Learned Merge(Learned[] models)
    {
        Require.AtLeast(models.Length, 1, "number of models to merge");
        for (var i = 0; i < models.Length; i++)
        {
            if ((Obstacle(models[i].Blueprint.Options) ?? Difference(models[0], models[i])) is { } why)
            {
                throw Fail.Setting($"Model {i + 1} cannot be merged: {why}");
            }
        }

        if (models[0].CanGrow)
        {
            var reference = models[0].Calibration.Basis.Including(models.SelectMany(model => model.Calibration.Basis.Table.All));
            Observation[] states = [.. models.SelectMany(model => model.Blueprint.Basis.Table.All).Distinct()];
            models = reference.Size <= 2 * Reference.MaxParameters
                ? [.. models.Select(model => model.Including(states, reference))]
                : throw Fail.Setting(
                    $"The models' intervals cover {reference.Size} different states between them, and at most {2 * Reference.MaxParameters} fit. {Remedy}");
        }

        var state = new Trainer(models[0].Blueprint).Course.Merge(models.Select(model => model.State));
        var total = models.Aggregate((sum, next) => sum.Counting(next) with { Calibration = sum.Calibration.Add(next.Calibration) });
        return total with { State = state, Parameters = Trainer.Parameters(state), OpenEnd = null };
    }

    public static IEnumerable<FitWarning> Warnings(Learned[] models)
    {
        yield return FitWarning.Of(
            WarningKind.Intervals, $"The intervals pool the evidence of every model. They hold if no episode is in two models, and are a little wider than one fit would give.");
        if (models.Distinct().Count() < models.Length)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals, $"Two of the models are the same, so their episodes count twice and the intervals are too narrow.");
        }
    }

    private static string? Obstacle(FitOptions options) =>
        options.Drifts ? "it has process noise, which weighs recent transitions more, so their order matters."
        : options.Features.Family == FeatureFamily.Mlp ? "it is a network, and what a transition teaches one depends on what it has learned so far."
        : options.Algorithm.Maximises() || options.Algorithm.FollowsGradient() || options.Algorithm.IsFixedPoint()
            ? $"what a transition teaches {options.Algorithm.Name()} depends on what it has learned so far. Fit the logs together instead."
        : null;

    private static string? Difference(Learned first, Learned other)
    {
        // The seed only draws the sample, and the transform is exact for linear features.
        var (mine, theirs) = (Flags(first.Blueprint.Options), Flags(other.Blueprint.Options));
        var (basis, otherBasis) = (first.Blueprint.Basis, other.Blueprint.Basis);
        var difference = mine.Keys.Union(theirs.Keys)
            .FirstOrDefault(flag => mine.GetValueOrDefault(flag) != theirs.GetValueOrDefault(flag)) is { } setting
                ? $"its {setting} {(setting == "features" ? "are" : "is")} {theirs.GetValueOrDefault(setting, "not set")}, and model 1 has {mine.GetValueOrDefault(setting, "not set")}"
            : basis.Schema != otherBasis.Schema ? $"its state columns are [{otherBasis.Schema}], and model 1's are [{basis.Schema}]"
            : basis.Actions != otherBasis.Actions ? "its actions differ from model 1's"
            : basis.Scalings != otherBasis.Scalings ? "its features were scaled to its own log, and differ from model 1's"
            : basis.Levels != otherBasis.Levels ? "its features have other text values than model 1's"
            : !first.CanGrow && first.Calibration.Basis != other.Calibration.Basis ? "the features behind its intervals differ from model 1's"
            : null;
        return difference is null ? null : $"{difference}. {Remedy}";
    }

    private static Dictionary<string, string> Flags(FitOptions options) => Resolved.Flags(options with { Seed = 0 }).ToDictionary();
}
