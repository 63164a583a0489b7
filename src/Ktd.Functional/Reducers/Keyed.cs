using System.Collections;
using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;

namespace Ktd.Functional;

/// <summary>One state for each key seen so far, in no set order. Immutable, and compared by value.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "It is a reducer's state first, and named like the others.")]
public sealed record Keyed<TKey, TState> : IReadOnlyDictionary<TKey, TState>
    where TKey : notnull
{
    private readonly ImmutableDictionary<TKey, TState> states;

    internal Keyed(ImmutableDictionary<TKey, TState> states) => this.states = states;

    /// <inheritdoc/>
    public int Count => states.Count;

    /// <inheritdoc/>
    public IEnumerable<TKey> Keys => states.Keys;

    /// <inheritdoc/>
    public IEnumerable<TState> Values => states.Values;

    /// <inheritdoc/>
    public TState this[TKey key] => states[key];

    /// <inheritdoc/>
    public bool ContainsKey(TKey key) => states.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(TKey key, [MaybeNullWhen(false)] out TState value) => states.TryGetValue(key, out value);

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<TKey, TState>> GetEnumerator() => states.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public bool Equals(Keyed<TKey, TState>? other) => other?.Count == Count && states.All(other.states.Contains);

    /// <inheritdoc/>
    public override int GetHashCode() => Count;

    internal Keyed<TKey, TState> With(IEnumerable<KeyValuePair<TKey, TState>> changes) => new(states.SetItems(changes));
}

/// <summary>Keeps a workspace open only for the keys that changed since the last freeze.</summary>
internal sealed class KeyedWorkspace<TKey, TState, TInput>(Reducer<TState, TInput> reducer, Func<TInput, TKey> keyOf, Keyed<TKey, TState> frozen)
    : Workspace<Keyed<TKey, TState>, TInput>
    where TKey : notnull
{
    private readonly Dictionary<TKey, Workspace<TState, TInput>> changed = [];
    private (TKey Key, Workspace<TState, TInput> Workspace) pending;

    public override void Prepare(in TInput input)
    {
        var key = keyOf(input) ?? throw Fail.Input($"The input's key is null.");
        pending = (key, changed.GetValueOrDefault(key) ?? reducer.Open(frozen.TryGetValue(key, out var state) ? state : reducer.Initial));
        pending.Workspace.Prepare(input);
    }

    public override void Commit()
    {
        pending.Workspace.Commit();
        changed[pending.Key] = pending.Workspace;
    }

    public override Keyed<TKey, TState> Freeze()
    {
        frozen = frozen.With([.. changed.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Close()))]);
        changed.Clear();
        return frozen;
    }
}
