namespace Ktd.Functional;

/// <summary>Gives the logs of a fit their memory, and its model the record of that.</summary>
internal static class MemoryFits
{
    public static ModelContent Fit(FitOptions options, IReadOnlyList<TransitionLog> logs)
    {
        Require.AtLeast(logs.Count, 1, "number of logs");
        var timing = logs[0].Timing;
        var spec = options.Memory ?? (timing.Every is null ? null : MemorySpec.Auto);
        var chosen = spec is null ? null : MemoryChoice.Of(spec, options, logs);
        if (chosen is null)
        {
            return Run(options, logs, (model, profile) =>
                model.Warn(MemoryHint.For(options, timing, profile, model.State.Plan, model.State.Solution)));
        }

        // Held-out records cannot judge λ, since their cut-off ends are filled in by the very bootstrapping that is in doubt.
        var followsReturns = options is { Algorithm: Algorithm.Auto, Lambda: null } && chosen.Memory?.Plan.Rewards == PastRewards.Events;
        Choice Explained(Choice choice) => followsReturns && choice.Setting == Setting.Lambda.Flag()
            ? choice with { Reason = "a memory of events is no Markov state, so whole returns are followed" }
            : choice;

        var recall = chosen.Memory is { } memory ? new Recall(memory, History.None) : null;
        TransitionLog[] extended = [.. logs.Select(log => log.Remembering(recall))];
        return Run(followsReturns ? options with { Lambda = 1 } : options, extended, (model, _) => model.Warn(chosen.Warnings) with
        {
            Memory = chosen.Memory,
            Choices = model.Choices.All.Select(Explained).Append(chosen.Choice).ToArray(),
        });
    }

    /// <summary>The setting that repeats a model's memory.</summary>
    public static MemorySpec? SpecOf(ModelContent model) =>
        model.Memory?.Plan.Spec ?? (model.History.Timing.Every is null ? null : MemorySpec.None);

    /// <summary>Without times, nothing tells an episode that goes on from a new one of the same name.</summary>
    public static IEnumerable<FitWarning> OfResuming(ModelContent earlier, IReadOnlyList<TransitionLog> logs)
    {
        var hasOpenEpisodes = earlier.State.OpenEnd is not null || earlier.History.Marks.Count > 0;
        var arePlaced = logs.All(log => log.Timing.HasTime && log.Timing.PlacesLike(earlier.History.Timing));
        if (earlier.Memory is not null && hasOpenEpisodes && !arePlaced)
        {
            yield return FitWarning.Of(
                WarningKind.NeedsMemory,
                $"The model's earlier episodes had not all ended, and the new rows were taken to start episodes with no past.",
                $"If they go on from the earlier ones, fit all the rows together, or name their times and give the old rows too.");
        }
    }

    private static ModelContent Run(
        FitOptions options, IReadOnlyList<TransitionLog> logs, Func<ModelContent, LogProfile?, ModelContent> finish)
    {
        ModelContent Learn(PreparedLogs opened) => finish(FitPasses.Fit(options, opened), opened.Whole);
        return LogHistories.Noting(logs, null, watched => new FitLogs(watched, options).Fit(Learn));
    }
}
