using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// From logs with actions to decisions: what other policies would earn, and a better one. Both assume that the state holds all that bears
/// on both the logged action and what followed it. The logs are held in memory. Failures are <see cref="KtdException"/>s.
/// </summary>
public static class Decide
{
    /// <summary>Each policy's expected return from the start of an episode, and its gain over the logged behaviour.</summary>
    public static PolicyComparison Compare(
        DecisionOptions options, IEnumerable<NamedPolicy> policies, params IReadOnlyList<TransitionLog> logs)
    {
        var input = DecisionInput.Read(options, logs);
        var search = new DecisionSearch(input.Log, options.Features, options.Seed);
        var solver = search.Solver();
        var logged = Valuation.OfLogged(solver);
        var results = InParallel.Map(policies, policy => Judge(policy, solver, logged, input)).ToList();
        var warnings = DecisionWarnings.OfLog(input, search, logged).Concat(results.SelectMany(result => result.Warnings));
        return new(logged.Start.Interval(), results.Select(result => result.Value), warnings, logged.Solution.Features, input.Log.Sample);
    }

    /// <summary><see cref="Compare"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<PolicyComparison> TryCompare(
        DecisionOptions options, IEnumerable<NamedPolicy> policies, params IReadOnlyList<TransitionLog> logs) =>
        Fail.Catch(() => Compare(options, policies, logs));

    /// <summary>
    /// A cautious policy, learned from all of the logs, and what it is worth. To find that, a policy is learned in the same way from each
    /// half of the episodes and valued on the other half. So the estimate is of policies that had half the data.
    /// </summary>
    public static Improvement Improve(DecisionOptions options, params IReadOnlyList<TransitionLog> logs) =>
        CrossFitting.Run(DecisionInput.Read(options, logs), options);

    /// <summary><see cref="Improve"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public static Fin<Improvement> TryImprove(DecisionOptions options, params IReadOnlyList<TransitionLog> logs) =>
        Fail.Catch(() => Improve(options, logs));

    private static (PolicyValue Value, FitWarning[] Warnings) Judge(
        NamedPolicy policy, PolicySolver solver, Valuation logged, DecisionInput input)
    {
        var valuation = Valuation.Of(solver, input.OnFilledStates(policy.Policy), policy.Name);
        var profile = new PolicyProfile(valuation);
        var check = input.Propensities is null ? null : new DoublyRobust(valuation, input.Propensities);
        var value = new PolicyValue(
            policy.Name,
            valuation.Start.Interval(),
            valuation.Start.Minus(logged.Start).Interval(),
            check?.Interval,
            profile.Actions(),
            profile.Departures());
        return (value, [.. DecisionWarnings.OfPolicy(value, valuation, profile), .. DecisionWarnings.OfCheck(value, check)]);
    }
}
