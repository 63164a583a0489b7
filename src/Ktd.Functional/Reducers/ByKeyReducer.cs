namespace Ktd.Functional;

internal sealed class ByKeyReducer<TKey, TState, TInput>(Reducer<TState, TInput> inner, Func<TInput, TKey> keyOf)
    : Reducer<Keyed<TKey, TState>, TInput>
    where TKey : notnull
{
    public override Keyed<TKey, TState> Initial => Keyed<TKey, TState>.Empty;

    internal override bool RoutesInputs => true;

    public override Keyed<TKey, TState> Step(Keyed<TKey, TState> state, TInput input) => StepInWorkspace(state, input);

    public override Keyed<TKey, TState> EndEpisode(Keyed<TKey, TState> state) =>
        state.With(state.Select(entry => KeyValuePair.Create(entry.Key, inner.EndEpisode(entry.Value))));

    internal override Workspace<Keyed<TKey, TState>, TInput> Open(Keyed<TKey, TState> state) => new Run(inner, keyOf, state);

    // An input without a key ends no episode. One episode may then run across a gap, which does far less harm than cutting them all.
    internal override Keyed<TKey, TState> EndEpisodeOf(Keyed<TKey, TState> state, LostInput<TInput> lost) =>
        lost.Select(keyOf) is (true, var key) && state.TryGetValue(key, out var own)
            ? state.With(key, inner.EndEpisodeOf(own, lost))
            : state;

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "ByKey");
        inner.Describe(description);
    }

    internal override void Write(IStateWriter writer, Keyed<TKey, TState> state) => writer.Entries(state, own => inner.Write(writer, own));

    internal override Keyed<TKey, TState> Read(IStateReader reader) => Initial.With(reader.Entries<TKey, TState>(() => inner.Read(reader)));

    private protected override void VisitParts(Keyed<TKey, TState> state, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
        if (keys is [var boxed, .. var rest] && Key<TKey>.Unbox(boxed) is { } key)
        {
            inner.Visit(state.GetValueOrDefault(key.Value, inner.Initial), rest, visitor);
        }
    }

    /// <summary>Keeps a workspace open only for the keys that changed since the last freeze.</summary>
    private sealed class Run(Reducer<TState, TInput> reducer, Func<TInput, TKey> keyOf, Keyed<TKey, TState> frozen)
        : Workspace<Keyed<TKey, TState>, TInput>
    {
        private Dictionary<Key<TKey>, Workspace<TState, TInput>> changed = [];
        private Key<TKey> pendingKey;
        private Workspace<TState, TInput>? pending;

        public override void Prepare(in TInput input)
        {
            pending = null;
            pendingKey = Key<TKey>.Of(keyOf(input));
            if (!changed.TryGetValue(pendingKey, out var workspace))
            {
                workspace = reducer.Open(frozen.TryGetValue(pendingKey.Value, out var state) ? state : reducer.Initial);
            }

            workspace.Prepare(input);
            pending = workspace;
        }

        public override void Commit()
        {
            pending!.Commit();
            changed[pendingKey] = pending;
            pending = null;
        }

        public override Keyed<TKey, TState> Freeze()
        {
            if (changed.Count > 0)
            {
                frozen = frozen.With(changed.Select(entry => KeyValuePair.Create(entry.Key.Value, Finish(entry.Value))));

                // Clearing would cost as much as the most keys that it ever held.
                changed = [];
            }

            return frozen;
        }

        // A workspace whose step is prepared may yet be committed, so it keeps its scratch space.
        private TState Finish(Workspace<TState, TInput> workspace) => workspace == pending ? workspace.Freeze() : workspace.Close();
    }
}
