namespace Ktd.Functional;

/// <summary>
/// Turns an episode's rows, whose noise is coloured, into independent observations of θ. Let y = (θ, −1). Given θ, the residual ω
/// of eq. 106 has the mean traceᵀy and a known variance. The trace and that variance are all that an open episode remembers.
/// </summary>
internal static class Whitening
{
    /// <summary>
    /// Adds (φ − γ·φ′, r) to the trace, which then holds a white observation: traceᵀy has mean 0 and the variance
    /// <see cref="NoiseShares.Total"/>. Use it, and then call <see cref="Advance"/>.
    /// </summary>
    /// <param name="trace">p + 1 numbers, all zero at the start of an episode.</param>
    /// <param name="residualVariance">What <see cref="Advance"/> last returned; null at the start of an episode.</param>
    /// <param name="row">The episode's next row.</param>
    /// <param name="lambda">λ.</param>
    public static NoiseShares Whiten(SumRow trace, double? residualVariance, BellmanRow row, double lambda)
    {
        trace.Add(row.Features, 1);
        trace.Add(row.NextFeatures, -row.Discount);
        trace.AddToLast(row.Reward);
        return new(residualVariance ?? row.Variance, row.Discount * lambda, row.Variance);
    }

    /// <summary>Turns the observation into the trace of the next state's residual, and returns that residual's variance.</summary>
    public static double Advance(SumRow trace, in NoiseShares shares)
    {
        trace.Scale(shares.Link / shares.Total);
        return shares.Remaining;
    }
}
