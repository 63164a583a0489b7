namespace Ktd.Functional;

/// <summary>A combinator that changes what reaches an inner reducer, and leaves its state as it is.</summary>
internal abstract class InputReducer<TState, TSource, TInput>(Reducer<TState, TInput> inner) : Reducer<TState, TSource>
{
    public override TState Initial => inner.Initial;

    internal override bool RoutesInputs => inner.RoutesInputs;

    protected Reducer<TState, TInput> Inner => inner;

    public override TState Step(TState state, TSource input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => inner.EndEpisode(state);

    internal override void Describe(IDescription description) => inner.Describe(description);

    internal override void Write(IStateWriter writer, TState state) => inner.Write(writer, state);

    internal override TState Read(IStateReader reader) => inner.Read(reader);

    private protected override void VisitParts(TState state, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        inner.Visit(state, keys, visitor);

    protected abstract class InputWorkspace(Workspace<TState, TInput> inner) : Workspace<TState, TSource>
    {
        protected Workspace<TState, TInput> Inner => inner;

        public override void Commit() => inner.Commit();

        public override TState Freeze() => inner.Freeze();

        public override TState Peek() => inner.Peek();

        public override TState Close() => inner.Close();
    }
}

// Resuming a resumed reducer drops the earlier start, so that a loop of them keeps no old states alive.
internal sealed class ResumeReducer<TState, TInput>(Reducer<TState, TInput> inner, TState start)
    : InputReducer<TState, TInput, TInput>(inner is ResumeReducer<TState, TInput> resumed ? resumed.Original : inner)
{
    public override TState Initial => start;

    public Reducer<TState, TInput> Original => Inner;

    internal override Workspace<TState, TInput> Open(TState state) => Inner.Open(state);

    internal override TState EndEpisodeOf(TState state, LostInput<TInput> lost) => Inner.EndEpisodeOf(state, lost);

    internal override Reducer<TState, TInput> Watched(IInputWatcher watcher) => Inner.Watched(watcher).Resume(start);
}

internal sealed class AdaptReducer<TState, TSource, TInput>(Reducer<TState, TInput> inner, Func<TSource, TInput> convert)
    : InputReducer<TState, TSource, TInput>(inner)
{
    internal override Workspace<TState, TSource> Open(TState state) => new Run(Inner.Open(state), convert);

    internal override TState EndEpisodeOf(TState state, LostInput<TSource> lost) =>
        Inner.EndEpisodeOf(state, RoutesInputs ? lost.Select(convert) : default);

    internal override Reducer<TState, TSource> Watched(IInputWatcher watcher) => Inner.Watched(watcher).Adapt(convert);

    private sealed class Run(Workspace<TState, TInput> inner, Func<TSource, TInput> convert) : InputWorkspace(inner)
    {
        public override void Prepare(in TSource input) => Inner.Prepare(convert(input));
    }
}

internal sealed class WhereReducer<TState, TInput>(Reducer<TState, TInput> inner, Func<TInput, bool> keep)
    : InputReducer<TState, TInput, TInput>(inner)
{
    internal override bool RoutesInputs => true;

    internal override Workspace<TState, TInput> Open(TState state) => new Run(Inner.Open(state), keep);

    internal override TState EndEpisodeOf(TState state, LostInput<TInput> lost) =>
        lost.Select(keep) is { IsKnown: true, Value: false } ? state : Inner.EndEpisodeOf(state, lost);

    internal override Reducer<TState, TInput> Watched(IInputWatcher watcher) => Inner.Watched(watcher).Where(keep);

    private sealed class Run(Workspace<TState, TInput> inner, Func<TInput, bool> keep) : InputWorkspace(inner)
    {
        private bool isKept;

        public override void Prepare(in TInput input)
        {
            isKept = keep(input);
            if (isKept)
            {
                Inner.Prepare(input);
            }
        }

        public override void Commit()
        {
            if (isKept)
            {
                Inner.Commit();
            }
        }
    }
}

internal sealed class ReplayReducer<TState, TInput>(Reducer<TState, TInput> inner, int times)
    : InputReducer<TState, IReadOnlyCollection<TInput>, TInput>(inner)
{
    // Every pass ends every episode, and so does a log that is lost.
    internal override bool RoutesInputs => false;

    public override TState Step(TState state, IReadOnlyCollection<TInput> input)
    {
        for (var pass = 0; pass < times; pass++)
        {
            state = EndEpisode(Inner.Resume(state).Fold(input));
        }

        return state;
    }

    internal override void Describe(IDescription description)
    {
        description.Add("number of replays", times);
        base.Describe(description);
    }
}
