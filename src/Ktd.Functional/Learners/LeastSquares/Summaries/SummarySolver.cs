namespace Ktd.Functional;

/// <summary>Joins sums with one learner's prior, and takes them apart again.</summary>
internal abstract class SummarySolver<TState>(TState initial)
{
    public TState Initial => initial;

    /// <summary>The state for sums that count <paramref name="weight"/> times, and how much it magnifies their relative errors.</summary>
    public abstract (TState? State, double Condition) Solve(Totals sums, double weight, OpenEpisode? episode, long steps);

    /// <summary>The sums that a state has learned, with the prior taken out.</summary>
    public abstract (Totals Sums, long Steps) RemovePrior(TState state);
}
