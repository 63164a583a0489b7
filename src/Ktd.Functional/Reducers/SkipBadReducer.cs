namespace Ktd.Functional;

internal sealed class SkipBadReducer<TState, TInput>(Reducer<TState, TInput> inner) : Reducer<Tolerant<TState>, TInput>
{
    public override Tolerant<TState> Initial { get; } = new(inner.Initial, 0, null);

    internal override bool RoutesInputs => inner.RoutesInputs;

    public override Tolerant<TState> Step(Tolerant<TState> state, TInput input) => StepInWorkspace(state, input);

    public override Tolerant<TState> EndEpisode(Tolerant<TState> state) => state with { State = inner.EndEpisode(state.State) };

    internal override Workspace<Tolerant<TState>, TInput> Open(Tolerant<TState> state) => new Run(inner, state);

    internal override Tolerant<TState> EndEpisodeOf(Tolerant<TState> state, LostInput<TInput> lost) =>
        state with { State = inner.EndEpisodeOf(state.State, lost) };

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "SkipBad");
        inner.Describe(description);
    }

    internal override void Write(IStateWriter writer, Tolerant<TState> state)
    {
        inner.Write(writer, state.State);
        writer.Count(state.Skipped);
        writer.Text(state.FirstError);
    }

    internal override Tolerant<TState> Read(IStateReader reader) => new(inner.Read(reader), reader.Count(), reader.Text());

    private protected override void VisitParts(Tolerant<TState> state, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        inner.Visit(state.State, keys, visitor);

    private sealed class Run(Reducer<TState, TInput> reducer, Tolerant<TState> start) : Workspace<Tolerant<TState>, TInput>
    {
        private Workspace<TState, TInput> inner = reducer.Open(start.State);
        private long skipped = start.Skipped;
        private string? firstError = start.FirstError;
        private Refusal? refusal;

        public override void Prepare(in TInput input)
        {
            refusal = null;
            try
            {
                inner.Prepare(input);
            }
            catch (KtdException failure) when (!failure.CarriesBug)
            {
                refusal = new(failure.Message, reducer.EndEpisodeOf(inner.Freeze(), new(true, input)));
            }
        }

        public override void Commit()
        {
            if (refusal is null)
            {
                inner.Commit();
                return;
            }

            inner.Close();
            inner = reducer.Open(refusal.StateAfterGap);
            firstError ??= refusal.Reason;
            skipped++;
        }

        public override Tolerant<TState> Freeze() => new(inner.Freeze(), skipped, firstError);

        public override Tolerant<TState> Close() => new(inner.Close(), skipped, firstError);
    }

    private sealed record Refusal(string Reason, TState StateAfterGap);
}
