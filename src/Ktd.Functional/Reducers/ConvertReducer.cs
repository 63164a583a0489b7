namespace Ktd.Functional;

/// <summary>Holds an inner reducer's state in another type. A checkpoint holds the inner state.</summary>
internal sealed class ConvertReducer<TOuter, TState, TInput>(
    Reducer<TState, TInput> inner, Func<TState, TOuter> wrap, Func<TOuter, TState> unwrap) : Reducer<TOuter, TInput>
{
    public override TOuter Initial { get; } = wrap(inner.Initial);

    internal override bool RoutesInputs => inner.RoutesInputs;

    public override TOuter Step(TOuter state, TInput input) => StepInWorkspace(state, input);

    public override TOuter EndEpisode(TOuter state) => wrap(inner.EndEpisode(unwrap(state)));

    internal override Workspace<TOuter, TInput> Open(TOuter state) => new Run(inner.Open(unwrap(state)), wrap);

    internal override TOuter EndEpisodeOf(TOuter state, LostInput<TInput> lost) => wrap(inner.EndEpisodeOf(unwrap(state), lost));

    internal override void Describe(IDescription description) => inner.Describe(description);

    internal override void Write(IStateWriter writer, TOuter state) => inner.Write(writer, unwrap(state));

    internal override TOuter Read(IStateReader reader) => wrap(inner.Read(reader));

    private protected override void VisitParts(TOuter state, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        inner.Visit(unwrap(state), keys, visitor);

    private sealed class Run(Workspace<TState, TInput> inner, Func<TState, TOuter> wrap) : Workspace<TOuter, TInput>
    {
        public override void Prepare(in TInput input) => inner.Prepare(input);

        public override void Commit() => inner.Commit();

        public override TOuter Freeze() => wrap(inner.Freeze());

        public override TOuter Close() => wrap(inner.Close());
    }
}
