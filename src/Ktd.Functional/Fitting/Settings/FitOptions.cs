namespace Ktd.Functional;

/// <summary>
/// The settings of a fit. <see cref="Algorithm.Auto"/> picks each one that is null from the data; a named algorithm tunes
/// nothing, and uses the default given here.
/// </summary>
public sealed record FitOptions
{
    /// <inheritdoc cref="KtdOptions.Discount"/>
    public required double Discount { get; init; }

    /// <summary>The learner.</summary>
    public Algorithm Algorithm { get; init; }

    /// <summary>How a state becomes features.</summary>
    public FeatureSpec Features { get; init; } = FeatureSpec.Auto;

    /// <summary>What each state gains of its episode's past, under any algorithm. By default none, or auto for events in periods.</summary>
    public MemorySpec? Memory { get; init; }

    /// <summary>m in V(s) = m + φ(s)ᵀθ: the value of every state before any data. 0 by default.</summary>
    public double? PriorMean { get; init; }

    /// <summary>v in P₀ = v·I. 10 by default, and 0.1 for a network's weights.</summary>
    public double? PriorVariance { get; init; }

    /// <summary>The variance of the observation noise, or of a return around its value. 1 by default.</summary>
    public double? NoiseVariance { get; init; }

    /// <summary>λ in [0, 1]. By default 1 for XKTD, and 0 for LSTD, TD and SARSA.</summary>
    public double? Lambda { get; init; }

    /// <summary>η: before each transition P becomes (1 + η)·P + q·I. 0 by default, save for the fixed-point filters.</summary>
    public double? Eta { get; init; }

    /// <summary>q, as in <see cref="Eta"/>. 0 by default.</summary>
    public double? ProcessNoise { get; init; }

    /// <summary>
    /// α₀ of a gradient learner, which halves after 100·p transitions (at least 1,000). By default 0.5/max|φ|², or 0.01 for a
    /// network.
    /// </summary>
    public double? LearningRate { get; init; }

    /// <summary>A text value, or a state of a table, that is seen fewer times than this gets no parameter. 1 by default.</summary>
    public int? MinCount { get; init; }

    /// <summary>The sigma points of networks and KTD-Q; by default <see cref="UnscentedTransform.Default"/>.</summary>
    public UnscentedTransform? Transform { get; init; }

    /// <summary>Draws the sample of a large log, the held-out episodes, and a network's first weights.</summary>
    public long Seed { get; init; }

    internal bool Drifts => Eta > 0 || ProcessNoise > 0;

    /// <summary>Refuses settings that no log could make right.</summary>
    /// <exception cref="KtdException">A setting is out of range, or the algorithm cannot have it.</exception>
    public void ThrowIfInvalid()
    {
        Require.Fraction(Discount, "discount γ");
        Require.Variance(PriorVariance ?? 1, "prior variance");
        Require.Variance(NoiseVariance ?? 1, "noise variance");
        Require.Fraction(Lambda ?? 0, "trace decay λ");
        Require.NonNegative(Eta ?? 0, "proportional process noise η");
        Require.NonNegative(ProcessNoise ?? 0, "process noise variance");
        Require.Positive(LearningRate ?? 1, "learning rate");
        Require.AtLeast(MinCount ?? 1, 1, "minimum count");
        if (!(Math.Abs(PriorMean ?? 0) <= 1e50))
        {
            throw Fail.Setting($"The prior mean must be finite (up to 1e50), but is {PriorMean}.");
        }

        if (!Enum.IsDefined(Algorithm) || Features is null)
        {
            throw Fail.Setting($"The algorithm or the features are not one of the library's.");
        }

        if (AlgorithmTable.Find(Algorithm) is not { } named)
        {
            return;
        }

        if (Drifts && !named.Method.Tracks)
        {
            throw Fail.Setting($"The algorithm {named.Name} has no process noise. To track a drift, use auto or one of the KTD learners.");
        }

        if (Features.IsNetwork && !named.Method.TakesNetworks)
        {
            const string Remedy = "Use one of the KTD learners.";
            throw Fail.Setting($"The algorithm {named.Name} needs linear features, and {Features} is a network. {Remedy}");
        }
    }
}
