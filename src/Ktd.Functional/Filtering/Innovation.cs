namespace Ktd.Functional;

/// <summary>How surprising one observation was.</summary>
/// <param name="Error">The observed reward less the predicted one (eq. 51).</param>
/// <param name="Variance">The variance P_r that the filter expected of that error (eq. 64).</param>
public readonly record struct Innovation(double Error, double Variance)
{
    /// <summary>The log of the Gaussian density of the error.</summary>
    public double LogLikelihood => -0.5 * (Math.Log(2 * Math.PI * Variance) + (Error * Error / Variance));
}
