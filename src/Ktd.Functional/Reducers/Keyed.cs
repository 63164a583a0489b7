using System.Collections;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;

namespace Ktd.Functional;

/// <summary>One state for each key seen so far, in no set order. Immutable, and compared by value.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is a reducer's state first, and named like the others.")]
public sealed record Keyed<TKey, TState> : IReadOnlyDictionary<TKey, TState>
    where TKey : notnull
{
    private readonly ImmutableDictionary<Key<TKey>, TState> states;

    private Keyed(ImmutableDictionary<Key<TKey>, TState> states) => this.states = states;

    /// <inheritdoc/>
    public int Count => states.Count;

    /// <inheritdoc/>
    public IEnumerable<TKey> Keys => states.Keys.Select(key => key.Value);

    /// <inheritdoc/>
    public IEnumerable<TState> Values => states.Values;

    internal static Keyed<TKey, TState> Empty { get; } = new([]);

    /// <inheritdoc/>
    public TState this[TKey key] =>
        TryGetValue(key, out var state) ? state : throw new KeyNotFoundException($"The key '{key}' has not been seen.");

    /// <inheritdoc/>
    public bool ContainsKey(TKey key) => states.ContainsKey(new(key));

    /// <inheritdoc/>
    public bool TryGetValue(TKey key, [MaybeNullWhen(false)] out TState value) => states.TryGetValue(new(key), out value);

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<TKey, TState>> GetEnumerator() =>
        states.Select(entry => KeyValuePair.Create(entry.Key.Value, entry.Value)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(Keyed<TKey, TState>? other) => other?.Count == Count && states.All(other.states.Contains);

    /// <inheritdoc/>
    public override int GetHashCode() => Count;

    internal Keyed<TKey, TState> With(TKey key, TState state) => new(states.SetItem(new(key), state));

    internal Keyed<TKey, TState> With(IEnumerable<KeyValuePair<TKey, TState>> changes) =>
        new(states.SetItems(changes.Select(change => KeyValuePair.Create(new Key<TKey>(change.Key), change.Value))));
}
