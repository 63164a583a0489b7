namespace Ktd.Functional;

/// <summary>Algorithm 2, and Algorithm 5 for linear features: r = (φ(s) − γ·φ(s′))ᵀθ + n.</summary>
internal sealed class LinearUpdate<TInput>(int dimension, RowReader<TInput> reader, KalmanSettings settings)
    : KalmanUpdate<TInput>(dimension)
{
    private ObservationNoise noise;
    private double error;

    public override void Prepare(Belief belief, in TInput transition)
    {
        var row = reader.Read(belief.Means, transition);
        var predictedReward = row.Features.Dot(belief.Means) - (row.Discount * row.NextFeatures.Dot(belief.Means));
        noise = settings.Noise(row.Terms);
        error = Kalman.Error(row.Reward, predictedReward, belief.Form.Residual, noise);
    }

    public override Correction Commit(Belief belief, Belief? spent)
    {
        var row = reader.Row;
        var predicted = Kalman.Predict(belief, settings.Options.ProcessNoise, Scratch);
        return Kalman.Correct(predicted, new(row.Features, row.NextFeatures, row.Discount, error, noise), Scratch, spent);
    }
}
