namespace Ktd.Functional;

/// <summary>Bootstrapping can diverge. It is stopped with an error while the state is still finite.</summary>
internal static class Divergence
{
    /// <summary>The largest change that one step may make. Even 2⁶³ such steps, times the largest features, stay finite.</summary>
    public const double Limit = 1e100;

    public static KtdException Of(FormattableString symptom, string remedy, Exception? cause = null) =>
        new(ErrorKind.Diverged, $"The learner has diverged: {FormattableString.Invariant(symptom)}. {remedy}", cause);
}
