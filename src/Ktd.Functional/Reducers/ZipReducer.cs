namespace Ktd.Functional;

internal sealed class ZipReducer<TFirst, TSecond, TInput>(Reducer<TFirst, TInput> first, Reducer<TSecond, TInput> second)
    : Reducer<(TFirst, TSecond), TInput>
{
    public override (TFirst, TSecond) Initial { get; } = (first.Initial, second.Initial);

    internal override bool RoutesInputs => first.RoutesInputs || second.RoutesInputs;

    public override (TFirst, TSecond) Step((TFirst, TSecond) state, TInput input) => StepInWorkspace(state, input);

    public override (TFirst, TSecond) EndEpisode((TFirst, TSecond) state) =>
        (first.EndEpisode(state.Item1), second.EndEpisode(state.Item2));

    internal override Workspace<(TFirst, TSecond), TInput> Open((TFirst, TSecond) state) =>
        new Run(first.Open(state.Item1), second.Open(state.Item2));

    internal override (TFirst, TSecond) EndEpisodeOf((TFirst, TSecond) state, LostInput<TInput> lost) =>
        (first.EndEpisodeOf(state.Item1, lost), second.EndEpisodeOf(state.Item2, lost));

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "Zip");
        first.Describe(description);
        second.Describe(description);
    }

    internal override void Write(IStateWriter writer, (TFirst, TSecond) state)
    {
        first.Write(writer, state.Item1);
        second.Write(writer, state.Item2);
    }

    internal override (TFirst, TSecond) Read(IStateReader reader) => (first.Read(reader), second.Read(reader));

    private protected override void VisitParts((TFirst, TSecond) state, ReadOnlySpan<object?> keys, IPartVisitor visitor)
    {
        first.Visit(state.Item1, keys, visitor);
        second.Visit(state.Item2, keys, visitor);
    }

    private sealed class Run(Workspace<TFirst, TInput> first, Workspace<TSecond, TInput> second) : Workspace<(TFirst, TSecond), TInput>
    {
        public override void Prepare(in TInput input)
        {
            first.Prepare(input);
            second.Prepare(input);
        }

        public override void Commit()
        {
            first.Commit();
            second.Commit();
        }

        public override (TFirst, TSecond) Freeze() => (first.Freeze(), second.Freeze());

        public override (TFirst, TSecond) Close() => (first.Close(), second.Close());
    }
}
