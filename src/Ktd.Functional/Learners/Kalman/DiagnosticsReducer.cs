namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>A Kalman learner that also gathers the statistics of its innovations, and counts transitions that fail to join.</summary>
    public static Reducer<(KalmanState State, Diagnostics Diagnostics), TInput> WithDiagnostics<TInput>(
        this Reducer<KalmanState, TInput> learner) => new DiagnosticsReducer<TInput>(learner);
}

internal sealed class DiagnosticsReducer<TInput>(Reducer<KalmanState, TInput> learner)
    : Reducer<(KalmanState, Diagnostics), TInput>, ISharable<(KalmanState, Diagnostics), TInput>
{
    public override (KalmanState, Diagnostics) Initial { get; } = (learner.Initial, default);

    public LearnerModel<TInput> Modelled => Sharable.Of(learner).Modelled;

    internal override bool RoutesInputs => learner.RoutesInputs;

    public override (KalmanState, Diagnostics) Step((KalmanState, Diagnostics) state, TInput input) => StepInWorkspace(state, input);

    public override (KalmanState, Diagnostics) EndEpisode((KalmanState, Diagnostics) state) =>
        (learner.EndEpisode(state.Item1), state.Item2 with { Expected = null });

    public SharedLearner<(KalmanState, Diagnostics), TInput> Share()
    {
        var (shared, traceLength) = Sharable.Of(learner).Share();
        return new(shared.WithDiagnostics(), traceLength);
    }

    internal override Workspace<(KalmanState, Diagnostics), TInput> Open((KalmanState, Diagnostics) state) =>
        new Run(learner, state.Item1, state.Item2);

    internal override (KalmanState, Diagnostics) EndEpisodeOf((KalmanState, Diagnostics) state, LostInput<TInput> lost) =>
        (learner.EndEpisodeOf(state.Item1, lost), state.Item2 with { Expected = null });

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
        writer.Count(state.Item2.Unjoined);
        writer.Optional(state.Item2.Expected);
    }

    internal override (KalmanState, Diagnostics) Read(IStateReader reader)
    {
        var state = learner.Read(reader);
        var count = reader.Count();
        var numbers = reader.Statistics(4);
        var diagnostics = new Diagnostics(count, numbers[0], numbers[1], numbers[2], numbers[3]);
        return (state, diagnostics with { Unjoined = reader.Count(), Expected = reader.Optional() });
    }

    private protected override void VisitParts((KalmanState, Diagnostics) state, ReadOnlySpan<object?> keys, IPartVisitor visitor) =>
        learner.Visit(state.Item1, keys, visitor);

    private sealed class Run : Workspace<(KalmanState, Diagnostics), TInput>, IInputWatcher
    {
        private readonly Workspace<KalmanState, TInput> inner;
        private Diagnostics diagnostics;
        private Joint joint;

        public Run(Reducer<KalmanState, TInput> learner, KalmanState start, Diagnostics diagnostics)
        {
            inner = learner.Watched(this).Open(start);
            this.diagnostics = diagnostics;
        }

        public Reducer<TState, TTransition> Watch<TState, TTransition>(Reducer<TState, TTransition> watched)
        {
            if (watched is not IModelled<TTransition> { Modelled: var model })
            {
                return watched;
            }

            return watched.Adapt((TTransition transition) =>
            {
                joint = model.JointOf(transition);
                return transition;
            });
        }

        public override void Prepare(in TInput input) => inner.Prepare(input);

        public override void Commit()
        {
            // An input that was filtered out leaves the previous innovation in place.
            var before = inner.Peek().Steps;
            inner.Commit();
            if (inner.Peek() is { LastInnovation: { } innovation } state && state.Steps != before)
            {
                diagnostics = diagnostics.Add(innovation, joint);
            }
        }

        public override (KalmanState, Diagnostics) Freeze() => (inner.Freeze(), diagnostics);

        public override (KalmanState, Diagnostics) Close() => (inner.Close(), diagnostics);
    }
}
