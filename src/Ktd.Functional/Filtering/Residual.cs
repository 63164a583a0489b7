namespace Ktd.Functional;

/// <summary>
/// What is known of ω, the part of the current state's return that its value does not explain (eq. 106). The variance and
/// the coupling are the last row of the extended covariance, in the form of the rest. A diagonal keeps its coupling itself.
/// Between episodes nothing is carried, and the coupling is only a buffer to reuse.
/// </summary>
internal readonly record struct Residual(bool IsCarried, double Mean, double Variance, double[]? Coupling)
{
    /// <summary>Whether this residual is part of an observation's noise.</summary>
    public bool IsPartOf(in ObservationNoise noise) => IsCarried && noise.IsColoured;

    public bool IsSame(Residual other, int dimension)
    {
        if (!IsCarried || !other.IsCarried)
        {
            return IsCarried == other.IsCarried;
        }

        var sameCoupling = Coupling is null || Coupling.AsSpan(0, dimension).SequenceEqual(other.Coupling.AsSpan(0, dimension));
        return Mean == other.Mean && Variance == other.Variance && sameCoupling;
    }
}
