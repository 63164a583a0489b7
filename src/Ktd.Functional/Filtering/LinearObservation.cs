namespace Ktd.Functional;

/// <summary>The observation r = (φ − γ·φ′)ᵀθ + n (eq. 65), compared with a belief and found fit to correct it.</summary>
internal readonly ref struct LinearObservation(
    FeatureVector features, FeatureVector nextFeatures, double discount, double error, ObservationNoise noise)
{
    public FeatureVector Features { get; } = features;

    public FeatureVector NextFeatures { get; } = nextFeatures;

    public double Discount { get; } = discount;

    /// <summary>What <see cref="Kalman.Error"/> gave.</summary>
    public double Error { get; } = error;

    public ObservationNoise Noise { get; } = noise;

    /// <summary>Writes h = φ − γ·φ′.</summary>
    public void WriteDirection(Span<double> direction)
    {
        direction.Clear();
        Features.AddTo(direction, 1);
        NextFeatures.AddTo(direction, -Discount);
    }
}

/// <summary>What the sigma points say of any observation r = g(θ) + n (eq. 85–88), beside its slope.</summary>
/// <param name="Error">What <see cref="Kalman.Error"/> gave.</param>
/// <param name="Curvature">The variance of g that its slope does not explain, which acts as more noise.</param>
/// <param name="Noise">n.</param>
internal readonly record struct Linearisation(double Error, double Curvature, ObservationNoise Noise);
