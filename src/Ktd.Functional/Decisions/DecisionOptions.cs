namespace Ktd.Functional;

/// <summary>The settings of <see cref="Decide"/>. Only the discount is needed.</summary>
public sealed record DecisionOptions
{
    /// <summary>γ, from 0 to 1. At 0 only an episode's first reward counts, and each step of an unbroken log is an episode.</summary>
    public required double Discount { get; init; }

    /// <summary>The features of a state, which must be linear. By default they are picked on held-out episodes.</summary>
    public FeatureSpec Features { get; init; } = FeatureSpec.Auto;

    /// <summary>Decides which episodes are held out.</summary>
    public long Seed { get; init; }

    /// <summary>
    /// The probability with which each logged action was chosen: one for each transition, in the order of the logs. With them,
    /// <see cref="Decide.Compare"/> checks each value against a doubly robust one.
    /// </summary>
    public IEnumerable<double>? Propensities { get; init; }
}
