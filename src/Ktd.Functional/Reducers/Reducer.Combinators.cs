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
    public Reducer<TState, TInput> Resume(TState state) => new ResumeReducer<TState, TInput>(this, state);

    /// <summary>This reducer for another type of input.</summary>
    public Reducer<TState, TSource> Adapt<TSource>(Func<TSource, TInput> convert) =>
        new AdaptReducer<TState, TSource, TInput>(this, convert);

    /// <summary>
    /// This reducer over only the inputs that pass a test, exactly as if the others were not in the stream. A learner
    /// that remembers its episode will therefore join the two sides of a gap, so keep or drop whole episodes.
    /// </summary>
    public Reducer<TState, TInput> Where(Func<TInput, bool> keep) => new WhereReducer<TState, TInput>(this, keep);

    /// <summary>This reducer, with a result computed from each state that it hands out, and from no other.</summary>
    public Reducer<Mapped<TState, TResult>, TInput> Select<TResult>(Func<TState, TResult> result) =>
        ConvertState(state => new Mapped<TState, TResult>(state, result(state)), mapped => mapped.State);

    /// <summary>This reducer with its state in another type. The two functions must undo each other.</summary>
    public Reducer<TOuter, TInput> ConvertState<TOuter>(Func<TState, TOuter> wrap, Func<TOuter, TState> unwrap) =>
        new ConvertReducer<TOuter, TState, TInput>(this, wrap, unwrap);

    /// <summary>Both reducers over one pass. If either refuses an input, neither takes it.</summary>
    public Reducer<(TState First, TOther Second), TInput> Zip<TOther>(Reducer<TOther, TInput> other) =>
        new ZipReducer<TState, TOther, TInput>(this, other);

    /// <summary>A separate state for each key, started when the key first appears.</summary>
    public Reducer<Keyed<TKey, TState>, TInput> ByKey<TKey>(Func<TInput, TKey> key)
        where TKey : notnull => new ByKeyReducer<TKey, TState, TInput>(this, key);

    /// <summary>
    /// Counts and skips each input that raises a <see cref="KtdException"/>, and ends the episode that it belonged to. Where
    /// there are keys, that is its own key's, and an input whose key cannot be read ends none.
    /// </summary>
    public Reducer<Tolerant<TState>, TInput> SkipBad() => new SkipBadReducer<TState, TInput>(this);

    /// <summary>
    /// Takes a whole log as one input, and learns from it several times over, ending the episode after each pass. Each
    /// transition then counts many times: that sharpens a policy, but shrinks the variance falsely.
    /// </summary>
    public Reducer<TState, IReadOnlyCollection<TInput>> Replay(int times) =>
        new ReplayReducer<TState, TInput>(this, Require.AtLeast(times, 1, "number of replays"));
}
