namespace Ktd.Functional;

/// <summary>A reducer's state, with a result computed from it.</summary>
/// <param name="State">The inner reducer's state.</param>
/// <param name="Result">What was computed from it.</param>
public readonly record struct Mapped<TState, TResult>(TState State, TResult Result);

/// <summary>A reducer's state, with a tally of the inputs that it could not use.</summary>
/// <param name="State">The inner reducer's state.</param>
/// <param name="Skipped">How many inputs were skipped.</param>
/// <param name="FirstError">Why the first one was, or null if none was.</param>
public readonly record struct Tolerant<TState>(TState State, long Skipped, string? FirstError);

public abstract partial class Reducer<TState, TInput>
{
    /// <summary>This reducer, starting from a state that it reached earlier.</summary>
    public Reducer<TState, TInput> Resume(TState state) => new WorkspaceReducer<TState, TInput>(state, Open, EndEpisode);

    /// <summary>This reducer for another type of input.</summary>
    public Reducer<TState, TSource> Adapt<TSource>(Func<TSource, TInput> convert) =>
        new WorkspaceReducer<TState, TSource>(Initial, state => new AdaptWorkspace<TState, TSource, TInput>(Open(state), convert), EndEpisode);

    /// <summary>
    /// This reducer over only the inputs that pass a test, exactly as if the others were not in the stream. A learner
    /// that remembers its episode will therefore join the two sides of a gap, so keep or drop whole episodes.
    /// </summary>
    public Reducer<TState, TInput> Where(Func<TInput, bool> keep) =>
        new WorkspaceReducer<TState, TInput>(Initial, state => new WhereWorkspace<TState, TInput>(Open(state), keep), EndEpisode);

    /// <summary>This reducer, with a result computed from each state that it hands out, and from no other.</summary>
    public Reducer<Mapped<TState, TResult>, TInput> Select<TResult>(Func<TState, TResult> result) =>
        ConvertState(state => new Mapped<TState, TResult>(state, result(state)), mapped => mapped.State);

    /// <summary>This reducer with its state in another type. The two functions must undo each other.</summary>
    public Reducer<TOuter, TInput> ConvertState<TOuter>(Func<TState, TOuter> wrap, Func<TOuter, TState> unwrap) =>
        new WorkspaceReducer<TOuter, TInput>(
            wrap(Initial), state => new ConvertWorkspace<TOuter, TState, TInput>(Open(unwrap(state)), wrap), state => wrap(EndEpisode(unwrap(state))));

    /// <summary>Both reducers over one pass. If either refuses an input, neither takes it.</summary>
    public Reducer<(TState First, TOther Second), TInput> Zip<TOther>(Reducer<TOther, TInput> other) =>
        new WorkspaceReducer<(TState First, TOther Second), TInput>(
            (Initial, other.Initial),
            state => new ZipWorkspace<TState, TOther, TInput>(Open(state.First), other.Open(state.Second)),
            state => (EndEpisode(state.First), other.EndEpisode(state.Second)));

    /// <summary>A separate state for each key, started when the key first appears.</summary>
    public Reducer<Keyed<TKey, TState>, TInput> ByKey<TKey>(Func<TInput, TKey> key)
        where TKey : notnull =>
        new WorkspaceReducer<Keyed<TKey, TState>, TInput>(
            new([]),
            state => new KeyedWorkspace<TKey, TState, TInput>(this, key, state),
            state => state.With(state.Select(pair => KeyValuePair.Create(pair.Key, EndEpisode(pair.Value)))));

    /// <summary>Counts and skips each input that raises a <see cref="KtdException"/>, and ends the episode there.</summary>
    public Reducer<Tolerant<TState>, TInput> SkipBad() =>
        new WorkspaceReducer<Tolerant<TState>, TInput>(
            new(Initial, 0, null), state => new TolerantWorkspace<TState, TInput>(this, state), state => state with { State = EndEpisode(state.State) });

    /// <summary>
    /// Takes a whole log as one input, and learns from it several times over, ending the episode after each pass. Each
    /// transition then counts many times: that sharpens a policy, but shrinks the variance falsely.
    /// </summary>
    public Reducer<TState, IReadOnlyCollection<TInput>> Replay(int times)
    {
        Require.AtLeast(times, 1, "number of replays");
        return new FunctionReducer<TState, IReadOnlyCollection<TInput>>(
            Initial, (state, log) => Enumerable.Range(0, times).Aggregate(state, (before, _) => EndEpisode(Resume(before).Fold(log))), EndEpisode);
    }
}
