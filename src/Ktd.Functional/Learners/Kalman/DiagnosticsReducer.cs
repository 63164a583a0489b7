namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>A Kalman learner that also gathers the statistics of its innovations, at a fold's speed.</summary>
    public static Reducer<(KalmanState State, Diagnostics Diagnostics), TInput> WithDiagnostics<TInput>(
        this Reducer<KalmanState, TInput> learner) => new DiagnosticsReducer<TInput>(learner);
}

internal sealed class DiagnosticsReducer<TInput>(Reducer<KalmanState, TInput> learner) : Reducer<(KalmanState, Diagnostics), TInput>
{
    public override (KalmanState, Diagnostics) Initial { get; } = (learner.Initial, default);

    internal override bool RoutesInputs => learner.RoutesInputs;

    public override (KalmanState, Diagnostics) Step((KalmanState, Diagnostics) state, TInput input) => StepInWorkspace(state, input);

    public override (KalmanState, Diagnostics) EndEpisode((KalmanState, Diagnostics) state) =>
        (learner.EndEpisode(state.Item1), state.Item2);

    internal override Workspace<(KalmanState, Diagnostics), TInput> Open((KalmanState, Diagnostics) state) =>
        new Run(learner.Open(state.Item1), state.Item2);

    internal override (KalmanState, Diagnostics) EndEpisodeOf((KalmanState, Diagnostics) state, TInput lost) =>
        (learner.EndEpisodeOf(state.Item1, lost), state.Item2);

    internal override void Describe(IDescription description)
    {
        description.Add("learner", "WithDiagnostics");
        learner.Describe(description);
    }

    internal override void Write(IStateWriter writer, (KalmanState, Diagnostics) state)
    {
        learner.Write(writer, state.Item1);
        var (count, meanError, meanSquaredError, meanNormalisedSquare, logLikelihood) = state.Item2;
        writer.Count(count);
        writer.Numbers([meanError, meanSquaredError, meanNormalisedSquare, logLikelihood]);
    }

    internal override (KalmanState, Diagnostics) Read(IStateReader reader)
    {
        var state = learner.Read(reader);
        var count = reader.Count();
        var numbers = reader.Statistics(4);
        return (state, new(count, numbers[0], numbers[1], numbers[2], numbers[3]));
    }

    private protected override void VisitParts((KalmanState, Diagnostics) state, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        learner.Visit(state.Item1, keys, visitor);

    private sealed class Run(Workspace<KalmanState, TInput> inner, Diagnostics diagnostics) : Workspace<(KalmanState, Diagnostics), TInput>
    {
        public override void Prepare(in TInput input) => inner.Prepare(input);

        public override void Commit()
        {
            // An input that was filtered out leaves the previous innovation in place.
            var before = inner.Peek().Steps;
            inner.Commit();
            if (inner.Peek() is { LastInnovation: { } innovation } state && state.Steps != before)
            {
                diagnostics = diagnostics.Add(innovation);
            }
        }

        public override (KalmanState, Diagnostics) Freeze() => (inner.Freeze(), diagnostics);

        public override (KalmanState, Diagnostics) Close() => (inner.Close(), diagnostics);
    }
}
