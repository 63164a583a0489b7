namespace Ktd.Functional;

public static partial class Learner
{
    /// <summary>Parametric GPTD (eq. 22–23), which is <see cref="KtdV"/> on linear features without process noise.</summary>
    public static KalmanLearner<TObservation> Gptd<TObservation>(Features<TObservation> features, KtdOptions options) =>
        KtdV(features, Stationary(options, "GPTD", nameof(KtdV)));

    /// <summary>Parametric Monte Carlo GPTD, which is <see cref="XktdV"/> on linear features without process noise.</summary>
    public static KalmanLearner<TObservation> McGptd<TObservation>(Features<TObservation> features, KtdOptions options) =>
        XktdV(features, Stationary(options, "MC-GPTD", nameof(XktdV)));

    private static KtdOptions Stationary(KtdOptions options, string name, string tracker) =>
        options.ProcessNoise == ProcessNoise.None
            ? options
            : throw Fail.Setting($"{name} has no process noise. To track a drift, use {tracker}.");
}
