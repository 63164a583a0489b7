namespace Ktd.Functional;

/// <summary>Keeps a model's <see cref="History"/> in step with the logs and the models that it is made from.</summary>
internal static class LogHistories
{
    /// <summary>Runs a fit, and notes in its model which rows the logs gave.</summary>
    /// <param name="logs">The logs.</param>
    /// <param name="learned">The rows to leave out, where the fit goes on from a model.</param>
    /// <param name="fit">The fit.</param>
    public static ModelContent Noting(IReadOnlyList<TransitionLog> logs, History? learned, Func<TransitionLog[], ModelContent> fit)
    {
        var counts = new PassCounts?[logs.Count];
        var model = fit([.. logs.Select((log, i) => log.Watched(learned, pass => counts[i] = pass))]);
        var read = logs.Select((log, i) => (counts[i]?.History ?? History.None) with { Timing = log.Timing });
        var warnings = counts.OfType<PassCounts>().Where(pass => pass.MostlyJumps).Take(1).Select(OfJumps);
        return model.Warn(warnings) with { History = History.Join([.. learned is null ? read : read.Prepend(learned)]) };
    }

    /// <summary>The logs, if γ means for them what it does for the model, with its memory.</summary>
    public static IReadOnlyList<TransitionLog> Suiting(ModelContent model, IReadOnlyList<TransitionLog> logs)
    {
        foreach (var log in logs)
        {
            model.History.Timing.RequireSameStep(log.Timing, "the log");
        }

        return [.. logs.Select(log => log.Remembering(model.Recall()))];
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

    private static FitWarning OfJumps(PassCounts counts) => FitWarning.Of(
        WarningKind.Ignored,
        $"{counts.Jumps:N0} transitions do not start where the one before ended, and {counts.Joined:N0} do. Each is taken to start",
        $"an episode. If episodes are mixed, name them and their times, so that their rows can be put in order.");
}
