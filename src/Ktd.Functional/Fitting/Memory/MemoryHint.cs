namespace Ktd.Functional;

/// <summary>Tells a fit without memory when its states leave out something that their past would tell.</summary>
internal static class MemoryHint
{
    /// <summary>The check reads about this many transitions, so that it costs little beside the fit.</summary>
    private const int MostSteps = 10_000;

    /// <summary>Only a fit that chose its own features is judged, since the past also makes up for poor ones.</summary>
    /// <param name="asked">The options that the user gave.</param>
    /// <param name="timing">What the logs' times mean.</param>
    /// <param name="profile">The logs' profile.</param>
    /// <param name="plan">The plan of the fit.</param>
    /// <param name="solution">What it learned.</param>
    public static IEnumerable<FitWarning> For(FitOptions asked, Timing timing, LogProfile? profile, FitPlan plan, Solution solution)
    {
        var isOpen = asked is { Memory: null, Algorithm: Algorithm.Auto } && asked.Features == FeatureSpec.Auto;
        if (!isOpen || timing.HasTenure || profile is null || plan.ToOptions().Drifts || !MemorySearch.Suits(profile.Sample))
        {
            yield break;
        }

        var whole = profile.Sample;
        var sample = whole.IsSeries ? whole.Of([new(0, Math.Min(whole.Steps.Length, MostSteps))]) : whole.Thinned(MostSteps);
        var rungs = MemorySearch.Ladder(sample).HalfLives;
        var spec = MemorySpec.Of(rungs[rungs.Length / 4], rungs[rungs.Length * 3 / 4]);
        var memory = MemoryPlanner.For(spec, sample, profile.Schema.NumberNames.Count, arePeriods: false);
        var found = new MemorySearch(sample, whole.IsSeries, asked.Seed).Run(memory, plan.Basis, solution.Parameters.All, plan.PriorMean);
        if (found.ClearlyHelps)
        {
            yield return FitWarning.Of(
                WarningKind.NeedsMemory,
                $"An episode's past tells more than its latest row: in a quick test, its age and running means cut the squared error",
                $"of held-out returns by {100 * found.Saving:F0}%. Fit with --memory auto, or with --memory none to go without.");
        }
    }
}
