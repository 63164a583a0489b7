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
    /// <summary>
    /// How many transitions did not start where the one before led, though that one did not end its episode. Above zero, a
    /// learner that remembers its episode has been misled: if episodes arrive mixed, use <c>Interleave</c>.
    /// </summary>
    public long Unjoined { get; init; }

    /// <summary>The signature of the state that the next transition should start from. It is no statistic, and is not compared.</summary>
    internal double? Expected { get; init; }

    /// <inheritdoc/>
    public bool Equals(Diagnostics other) => Statistics.Equals(other.Statistics);

    /// <inheritdoc/>
    public override int GetHashCode() => Statistics.GetHashCode();

    private (long, double, double, double, double, long) Statistics =>
        (Count, MeanError, MeanSquaredError, MeanNormalisedSquare, LogLikelihood, Unjoined);

    internal Diagnostics Add(Innovation innovation, Joint joint)
    {
        var count = Count + 1;
        var square = innovation.Error * innovation.Error;
        return new(
            count,
            MeanError + ((innovation.Error - MeanError) / count),
            MeanSquaredError + ((square - MeanSquaredError) / count),
            MeanNormalisedSquare + (((square / innovation.Variance) - MeanNormalisedSquare) / count),
            LogLikelihood + innovation.LogLikelihood)
        {
            Unjoined = joint.FailsToJoin(Expected) ? Unjoined + 1 : Unjoined,
            Expected = joint.To,
        };
    }
}
