namespace Ktd.Functional;

/// <summary>The sums since the last whole batch, and what the next transition needs to know of its episode.</summary>
internal sealed record OpenBatch(SumMatrix? Added, SumMatrix? Removed, OpenEpisode? Episode)
{
    public static OpenBatch Empty { get; } = new(null, null, null);

    public bool IsSame(OpenBatch other) =>
        SumMatrix.AreSame(Added, other.Added) && SumMatrix.AreSame(Removed, other.Removed) && Episode == other.Episode;
}

/// <summary>The memory of an episode that has not ended. Compared by value.</summary>
/// <param name="Trace">A weighted sum of the episode's features and rewards.</param>
/// <param name="Variance">That of XKTD's residual, or its inverse while the episode is summed by its returns. LSTD has none.</param>
/// <param name="Anchor">The features of the latest next state, while the episode is summed by its returns.</param>
internal sealed record OpenEpisode(double[] Trace, double Variance, StoredFeatures? Anchor)
{
    public bool Equals(OpenEpisode? other) =>
        other is not null && Variance == other.Variance && Trace.AsSpan().SequenceEqual(other.Trace) && Anchor == other.Anchor;

    public override int GetHashCode() => HashCode.Combine(Variance, Anchor);
}
