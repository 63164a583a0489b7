namespace Ktd.Functional;

/// <summary>Running statistics of a Kalman learner's innovations. Each is zero before the first.</summary>
/// <param name="Count">How many innovations there were.</param>
/// <param name="MeanError">Their mean. Far from zero, the values lag behind a drift.</param>
/// <param name="MeanSquaredError">The mean of their squares.</param>
/// <param name="MeanNormalisedSquare">The mean of error²/variance, which is near 1 when the noise settings fit the data.</param>
/// <param name="LogLikelihood">The log-likelihood of all the rewards, for comparing settings.</param>
public readonly record struct Diagnostics(
    long Count, double MeanError, double MeanSquaredError, double MeanNormalisedSquare, double LogLikelihood)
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
