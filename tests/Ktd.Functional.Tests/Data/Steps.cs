namespace Ktd.Functional.Tests.Data;

internal static class Steps
{
    /// <summary>The transitions that a fit with this discount would get.</summary>
    public static List<Transition<Observation, string>> Of(TransitionLog log, double discount = 1) =>
        [.. TransitionLog.Read([log], log.HasActions ? "sarsa" : null, discount)[0]];
}
