namespace Ktd.Functional;

/// <summary>Running statistics of a Kalman learner's innovations. Each is zero before the first.</summary>
/// <param name="Count">How many innovations there were.</param>
/// <param name="MeanError">Their mean. Far from zero, the values lag behind a drift.</param>
/// <param name="MeanSquaredError">The mean of their squares.</param>
/// <param name="MeanNormalisedSquare">The mean of error²/variance, which is near 1 when the noise settings fit the data.</param>
/// <param name="LogLikelihood">The log-likelihood of all the rewards, for comparing settings.</param>
public readonly record struct Diagnostics(long Count, double MeanError, double MeanSquaredError, double MeanNormalisedSquare, double LogLikelihood)
{
    internal Diagnostics Add(Innovation innovation)
    {
        var (count, square) = (Count + 1, innovation.Error * innovation.Error);
        return new(
            count,
            MeanError + ((innovation.Error - MeanError) / count),
            MeanSquaredError + ((square - MeanSquaredError) / count),
            MeanNormalisedSquare + (((square / innovation.Variance) - MeanNormalisedSquare) / count),
            LogLikelihood + innovation.LogLikelihood);
    }
}

public static partial class Learner
{
    /// <summary>A Kalman learner that also gathers the statistics of its innovations, at a fold's speed.</summary>
    public static Reducer<(KalmanState State, Diagnostics Diagnostics), TInput> WithDiagnostics<TInput>(this Reducer<KalmanState, TInput> learner) =>
        new WorkspaceReducer<(KalmanState State, Diagnostics Diagnostics), TInput>(
            (learner.Initial, default),
            start => new DiagnosticsWorkspace<TInput>(learner.Open(start.State), start.Diagnostics),
            state => (learner.EndEpisode(state.State), state.Diagnostics));

    private sealed class DiagnosticsWorkspace<TInput>(Workspace<KalmanState, TInput> inner, Diagnostics diagnostics)
        : Workspace<(KalmanState, Diagnostics), TInput>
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
