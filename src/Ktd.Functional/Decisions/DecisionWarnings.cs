using static System.FormattableString;

namespace Ktd.Functional;

/// <summary>The words for what limits a comparison.</summary>
internal static class DecisionWarnings
{
    /// <summary>A smaller share of the visits than this is not worth a word.</summary>
    private const double Notable = 0.02;
    private const int FewestRows = 30;

    public static IEnumerable<FitWarning> OfLog(DecisionInput input, DecisionSearch search, Valuation logged)
    {
        var log = input.Log;
        if (input.Incomplete > 0)
        {
            yield return FitWarning.Of(
                WarningKind.Imputed, $"The states of {input.Incomplete:N0} rows have missing cells. Being missing has a value of its own.");
        }

        foreach (var column in logged.IsByState ? [] : search.CrowdedColumns())
        {
            yield return new(
                WarningKind.Unseen,
                $"Column '{column}' has too many values for each to get a parameter, so the rarer ones are treated alike. "
                + "If they bore on both the logged actions and the rewards, the figures are biased: group them into fewer.");
        }

        if (log.Rows.Length < FewestRows)
        {
            yield return FitWarning.Of(WarningKind.LittleData, $"The log has only {log.Rows.Length} transitions: intervals are rough.");
        }

        if (log.Actions is [var only])
        {
            yield return FitWarning.Of(WarningKind.WeakSupport, $"The log took only the action '{only}', so it cannot judge others.");
        }

        if (new DoublyRobust(logged, null) is { Disagrees: true, Interval: { } direct })
        {
            yield return new(
                WarningKind.Disagreement,
                Invariant($"The log's own returns average {direct.Value:G4}, but its single steps add up to {logged.Start.Value:G4}. ")
                + "The state may leave out something that lasts from step to step, which biases every figure here.");
        }
    }

    public static IEnumerable<FitWarning> OfPolicy(PolicyValue value, Valuation valuation, PolicyProfile profile)
    {
        var isWidened = valuation.Start.Below + valuation.Start.Above > valuation.Start.StandardError;
        if (value.Unsupported >= Notable || isWidened)
        {
            var weakest = value.Actions.MaxBy(use => use.Unsupported).Action;
            yield return new(
                WarningKind.WeakSupport,
                Invariant($"The log gives '{value.Name}' weak support: {Percent(value.Unsupported)} of its visits go to actions that were ")
                + Invariant($"tried fewer than {Support.EnoughTries} times there, most of all '{weakest}'. ")
                + "Its interval is widened for that. Where an action was never tried, the estimate assumes the logged behaviour.");
        }

        if (value.Actions.Where(use => use is { Logged: 0, Share: > 0 }).Select(use => use.Action).FirstOrDefault() is { } unknown)
        {
            var known = string.Join(", ", valuation.Log.Actions.Take(12)) + (valuation.Log.Actions.Length > 12 ? ", …" : "");
            yield return new(WarningKind.Unseen, $"'{value.Name}' takes the action '{unknown}', which the log never took. It has {known}.");
        }

        if (valuation.Lost >= Notable)
        {
            yield return new(
                WarningKind.HeavyTruncation,
                $"Under '{value.Name}', {Percent(valuation.Lost)} of the episodes reach a state that no record goes on from. "
                + "The mean return stands in for its value.");
        }

        if (profile.Uncovered > 0)
        {
            yield return new(
                WarningKind.Unseen,
                $"The policy '{value.Name}' has no action for the states of {Percent(profile.Uncovered)} of its visits. "
                + "There it is taken to do as the log did.");
        }
    }

    public static IEnumerable<FitWarning> OfCheck(PolicyValue value, DoublyRobust? check)
    {
        if (check is { Interval: null })
        {
            yield return new(
                WarningKind.Intervals,
                $"'{value.Name}' has no doubly robust estimate, which needs ten episodes and weights that stay finite.");
        }

        if (check is { Disagrees: true, Interval: { } corrected })
        {
            yield return new(
                WarningKind.Disagreement,
                Invariant($"The two estimates of '{value.Name}' disagree: {value.Value.Value:G4} by the model, and {corrected.Value:G4} ")
                + "doubly robust. The logged actions may have depended on something that is not in the state, or the propensities may be "
                + "wrong. If they are right, trust the doubly robust one.");
        }
    }

    public static IEnumerable<FitWarning> OfGain(IntervalEstimate gain)
    {
        if (gain.Lower <= 0)
        {
            yield return new(
                WarningKind.NoGain,
                Invariant($"No gain is shown: on held-out episodes it lies between {gain.Lower:G3} and {gain.Upper:G3}. ")
                + "The log gives no ground for changing the present behaviour.");
        }
    }

    private static string Percent(double share) => share < 0.01 ? "under 1%" : Invariant($"{100 * share:F0}%");
}
