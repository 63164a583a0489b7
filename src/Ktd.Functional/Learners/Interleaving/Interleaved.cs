using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>One learner's state, and what it remembers of each open episode. Immutable, and compared by value.</summary>
public sealed record Interleaved<TKey, TState>
{
    internal Interleaved(TState state) => State = state;

    /// <summary>The learner's own state. It is between episodes, so it can be read, merged or resumed like any other.</summary>
    public TState State { get; internal init; }

    /// <summary>How many inputs it has taken.</summary>
    public long Inputs { get; internal init; }

    /// <summary>How many episodes are open.</summary>
    public int OpenEpisodes => Episodes.Count;

    /// <summary>How many episodes were truncated for being idle.</summary>
    public long Expired { get; internal init; }

    /// <summary>How many transitions did not start where their key's last one led, as after a lost event or under a wrong key.</summary>
    public long Unjoined { get; internal init; }

    internal ImmutableDictionary<Key<TKey>, LiveEpisode> Episodes { get; init; } = [];

    /// <summary>The keys of <see cref="Episodes"/>, the longest idle first.</summary>
    internal ImmutableSortedSet<LastInput<TKey>> Queue { get; init; } = ImmutableSortedSet.Create(LastInput<TKey>.ByIndex);

    /// <inheritdoc/>
    public bool Equals(Interleaved<TKey, TState>? other) =>
        other is not null
        && (Inputs, Expired, Unjoined, OpenEpisodes) == (other.Inputs, other.Expired, other.Unjoined, other.OpenEpisodes)
        && EqualityComparer<TState>.Default.Equals(State, other.State)
        && Episodes.All(other.Episodes.Contains);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Inputs, OpenEpisodes);

    internal Interleaved<TKey, TState> Without(Key<TKey> key) =>
        Episodes.TryGetValue(key, out var episode)
            ? this with { Episodes = Episodes.Remove(key), Queue = Queue.Remove(new(episode.LastIndex, key)) }
            : this;
}

/// <summary>An episode that has not ended.</summary>
/// <param name="LastIndex">The position of its latest input among all the inputs.</param>
/// <param name="Trace">What the learner remembers of it.</param>
/// <param name="Expected">The signature of the state that its next transition should start from.</param>
/// <param name="Carried">What its <see cref="EpisodeFold{TInput, TTransition}"/> remembers of it.</param>
internal sealed record LiveEpisode(long LastIndex, EpisodeTrace? Trace, double? Expected, object? Carried);

internal readonly record struct LastInput<TKey>(long Index, Key<TKey> Key)
{
    public static IComparer<LastInput<TKey>> ByIndex { get; } =
        Comparer<LastInput<TKey>>.Create((left, right) => left.Index.CompareTo(right.Index));
}
