namespace Ktd.Functional;

/// <summary>
/// How one observation divides coloured noise, n = ω − carry·u (eq. 106). ω is the residual of this state's return, and u that of
/// the next state's, which becomes the next ω. Every filter and summary takes its coloured noise from here.
/// </summary>
/// <param name="Own">The variance of all that is unknown in the observation, apart from u.</param>
/// <param name="Carry">γλ, which is 0 for white noise.</param>
/// <param name="Fresh">The variance of u before the observation.</param>
internal readonly record struct NoiseShares(double Own, double Carry, double Fresh)
{
    /// <summary>Minus the covariance of u with the observation.</summary>
    public double Link => Carry * Fresh;

    /// <summary>The variance of the observation.</summary>
    public double Total => Own + (Carry * Link);

    /// <summary>The variance of u after the observation.</summary>
    public double Remaining => Carry == 0 ? Fresh : Fresh * (Own / Total);
}
