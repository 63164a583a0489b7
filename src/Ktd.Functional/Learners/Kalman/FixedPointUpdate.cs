namespace Ktd.Functional;

/// <summary>The fixed-point filter (§8.1): r + γ·φ(s′)ᵀθ̂ = φ(s)ᵀθ + n, where the next value counts as known.</summary>
internal sealed class FixedPointUpdate<TInput>(int dimension, RowReader<TInput> reader, KalmanSettings settings)
    : KalmanUpdate<TInput>(dimension)
{
    private const string Remedy = "Use less process noise, or features that generalise less.";

    private ObservationNoise noise;
    private double error;

    public static void RequireDiagonal(Belief? belief)
    {
        if (belief?.Form is not DiagonalCovariance)
        {
            throw Fail.Setting($"A fixed-point filter with λ above 0 needs a belief that is kept diagonal. With a full one, use LSTD(λ).");
        }
    }

    public override void Prepare(Belief belief, in TInput transition)
    {
        var row = reader.Read(belief.Means, transition);
        var nextValue = row.NextFeatures.Dot(belief.Means);
        if (!(Math.Abs(nextValue) <= Divergence.Limit))
        {
            throw Divergence.Of($"the next state's value is {nextValue:G3}", Remedy);
        }

        var target = row.Reward + (row.Discount * nextValue);
        noise = settings.Noise(row.Terms);
        if (settings.TargetLambda is { } lambda)
        {
            RequireDiagonal(belief);
            noise = noise with { GainDecay = row.EndsEpisode ? 0 : row.Discount * lambda };
        }

        error = Kalman.Error(target, row.Features.Dot(belief.Means), belief.Form.Residual, noise);
    }

    public override Correction Commit(Belief belief, Belief? spent)
    {
        var predicted = Kalman.Predict(belief, settings.Options.ProcessNoise, Scratch);
        return Kalman.Correct(predicted, new(reader.Row.Features, default, 0, error, noise), Scratch, spent);
    }
}
