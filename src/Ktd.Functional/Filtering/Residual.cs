namespace Ktd.Functional;

/// <summary>
/// What is known of ω, the part of the current state's return that its value does not explain (eq. 106). It is the
/// last row of the extended covariance. Beside a factor, that is the row of L and its entry of D; beside a covariance,
/// cov(θ, ω) and var(ω). Between episodes nothing is carried, and the coupling is only a buffer to reuse.
/// </summary>
internal readonly record struct Residual(bool IsCarried, double Mean, double Variance, double[]? Coupling)
{
    public bool IsSame(Residual other, int dimension) =>
        IsCarried == other.IsCarried
        && (!IsCarried
            || (Mean == other.Mean && Variance == other.Variance && Coupling.AsSpan(0, dimension).SequenceEqual(other.Coupling.AsSpan(0, dimension))));
}
