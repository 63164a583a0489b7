using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// All that a linear learner without process noise needs of a log: Σh·hᵀ/σ² and Σh·r/σ², with h = φ(s) − γ·φ(s′),
/// whitened if the noise is coloured. Its size does not grow with the log, and it holds no prior. Immutable, and compared
/// by value. Make one with a <see cref="Summariser{TState, TInput}"/>.
/// </summary>
public sealed class Summary : IEquatable<Summary>, ISavable
{
    internal Summary(SummarySettings? settings, long steps, bool hasOwnVariances, Totals? totals, OpenBatch batch)
    {
        Settings = settings;
        Steps = steps;
        HasOwnVariances = hasOwnVariances;
        Totals = totals;
        Batch = batch;
    }

    /// <summary>The summary of no transitions, for every learner. Merging with it changes nothing.</summary>
    public static Summary Empty { get; } = new(null, 0, false, null, OpenBatch.Empty);

    /// <summary>How many transitions it stands for.</summary>
    public long Steps { get; }

    /// <summary>Null only in <see cref="Empty"/>.</summary>
    internal SummarySettings? Settings { get; }

    /// <summary>Whether any transition brought a noise variance of its own.</summary>
    internal bool HasOwnVariances { get; }

    /// <summary>The sums of the whole batches. Null before the first.</summary>
    internal Totals? Totals { get; }

    internal OpenBatch Batch { get; }

    /// <summary>
    /// The summary of both logs, in which an unfinished episode counts as truncated. The order does not matter, and the
    /// grouping only to rounding. Both must come from the same features, of which it can check only the number.
    /// </summary>
    /// <exception cref="KtdException">They differ in algorithm, number of features, γ, λ or noise variance.</exception>
    public Summary Merge(Summary other)
    {
        if (Settings is null || other.Settings is null)
        {
            return Settings is null ? other : this;
        }

        Settings.RequireSame(other.Settings, "The summaries cannot be merged");
        var totals = Complete(Settings).Totals;
        totals.Add(other.Complete(Settings).Totals);
        return new(Settings, Steps + other.Steps, HasOwnVariances || other.HasOwnVariances, totals, OpenBatch.Empty);
    }

    /// <summary><see cref="Merge"/>, with its <see cref="KtdException"/> returned instead of thrown.</summary>
    public Fin<Summary> TryMerge(Summary other) => Fail.Catch(() => Merge(other));

    /// <inheritdoc/>
    public bool Equals(Summary? other) =>
        other is not null && Settings == other.Settings && Steps == other.Steps && HasOwnVariances == other.HasOwnVariances
        && Batch.IsSame(other.Batch) && Totals.AreSame(Totals, other.Totals);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Summary);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Settings, Steps);

    /// <summary>Compares by value.</summary>
    public static bool operator ==(Summary? left, Summary? right) => Equals(left, right);

    /// <summary>Compares by value.</summary>
    public static bool operator !=(Summary? left, Summary? right) => !Equals(left, right);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Summary {{ Steps = {Steps} }}");

    /// <summary>The sums of every transition, as the caller's own copy, and the open episode as if summed step by step.</summary>
    internal (Totals Totals, OpenEpisode? Episode) Complete(SummarySettings settings)
    {
        var batch = Batch.Episode?.Anchor is null ? Batch : Rework(settings, accumulator => accumulator.SwitchToSteps());
        var totals = Totals?.Copy() ?? new(settings);
        totals.Add(batch.Added, batch.Removed);
        return (totals, batch.Episode);
    }

    internal Summary EndEpisode() =>
        Batch.Episode is null ? this : new(Settings, Steps, HasOwnVariances, Totals, Rework(Settings!, sums => sums.EndEpisode()));

    private OpenBatch Rework(SummarySettings settings, Action<Accumulator> change)
    {
        var accumulator = settings.CreateAccumulator(isSparse: true);
        accumulator.Start(Batch);
        change(accumulator);
        return accumulator.Freeze();
    }
}
