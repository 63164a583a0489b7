namespace Ktd.Functional;

/// <summary>Keeps a model's <see cref="History"/> in step with the logs and the models that it is made from.</summary>
internal static class LogHistories
{
    /// <summary>The model, knowing what these logs gave it, with a warning for each whose transitions mostly failed to join.</summary>
    public static ModelContent Noting(ModelContent model, IReadOnlyList<LogReading> logs, History? earlier)
    {
        var read = logs.Select(log => (log.Counts?.History ?? History.None) with { Timing = log.Timing });
        var warnings = logs.Where(log => log.Counts is { MostlyJumps: true }).Take(1).Select(log => FitWarning.Of(
            WarningKind.Ignored,
            $"{log.Counts?.Jumps:N0} transitions of {log.Name} do not start where the one before ended, and {log.Counts?.Joined:N0} do.",
            $"Each is taken to start an episode. If episodes are mixed, name them and their times, so that their rows can be ordered."));
        return model.Warn(warnings) with { History = History.Join([.. earlier is null ? [] : (History[])[earlier], .. read]) };
    }

    /// <summary>The merged model with the histories of its parts, whose steps must be of one kind.</summary>
    public static ModelContent Merged(IReadOnlyList<ModelContent> models, ModelContent merged)
    {
        var history = models[0].History;
        var overlaps = false;
        foreach (var (index, model) in models.Index().Skip(1))
        {
            var (step, first) = (model.History.Timing.Step, history.Timing.Step);
            if (step != first)
            {
                var message = FormattableString.Invariant($"The γ of model {index + 1} is per {step}, but that of model 1 is per {first}.");
                throw new Refusal.Unmergeable(index, RefitHelps: true).With(ErrorKind.InvalidInput, message);
            }

            overlaps |= history.Overlaps(model.History);
            history = History.Join([history, model.History]);
        }

        var warning = FitWarning.Of(
            WarningKind.Intervals,
            $"Two of the models have learned episodes of the same names at the same times.",
            $"If those are the same rows, they now count twice, which makes the intervals too narrow.");
        return merged.Warn(overlaps ? [warning] : []) with { History = history };
    }
}
