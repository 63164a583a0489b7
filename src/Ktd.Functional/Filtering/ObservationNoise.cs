namespace Ktd.Functional;

/// <summary>The noise on one observed reward: white for KTD, coloured for XKTD.</summary>
public readonly record struct ObservationNoise
{
    /// <summary>For numbers that have been checked.</summary>
    internal ObservationNoise(double variance, bool isColoured, double carry, bool continues)
    {
        Variance = variance;
        IsColoured = isColoured;
        Carry = carry;
        Continues = continues;
    }

    /// <summary>P_n for white noise, and the residual variance σ² for coloured noise.</summary>
    public double Variance { get; }

    /// <summary>Whether the noise is shared with the neighbouring transitions of its episode.</summary>
    public bool IsColoured { get; }

    /// <summary>The weight of the next residual in this noise.</summary>
    internal double Carry { get; }

    /// <summary>Whether the next residual has to be remembered.</summary>
    internal bool Continues { get; }

    /// <summary>With white noise on a diagonal: how much of this step's gain, and of earlier ones, the next error also meets.</summary>
    internal double? GainDecay { get; init; }

    /// <summary>Noise that is independent from step to step (eq. 46).</summary>
    public static ObservationNoise White(double variance) => new(Checked(variance), false, 0, false);

    /// <summary>
    /// The moving average nᵢ = uᵢ₋₁ − <paramref name="decay"/>·uᵢ (eq. 105), where the decay is γλ. A terminated step
    /// has no uᵢ, and the noise starts afresh after any ending.
    /// </summary>
    public static ObservationNoise Coloured(double variance, double decay, Ending ending) =>
        new(Checked(variance), true, ending.Discount(Require.Fraction(decay, "decay γλ")), ending == Ending.Continuing);

    /// <summary>How the noise divides, given the variance of all that is unknown in the observation apart from the next residual.</summary>
    internal NoiseShares Shares(double own) => new(own, Carry, Variance);

    private static double Checked(double variance) => Require.Variance(variance, "noise variance", ErrorKind.InvalidInput);
}
