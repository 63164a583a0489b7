using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A model's answer for one state.</summary>
public sealed record Prediction
{
    internal Prediction()
    {
    }

    /// <summary>The expected return.</summary>
    public double Value { get; internal init; }

    /// <summary>
    /// The learner's own standard deviation of the value, which scales with the assumed noise and is no error bar. For a
    /// learner that keeps none, it is the standard error behind the interval.
    /// </summary>
    public double Std { get; internal init; }

    /// <summary>The low end of a calibrated 95% interval for the expected return. Single returns vary far more.</summary>
    public double Lower { get; internal init; }

    /// <summary>The high end of that interval.</summary>
    public double Upper { get; internal init; }

    /// <summary>The action with the highest value, or null if the model has no actions.</summary>
    public string? BestAction { get; internal init; }

    /// <summary>Whether the state lies outside the data, or was never seen.</summary>
    public ImmutableArray<FitWarning> Warnings => [.. WarningItems.All];

    internal Items<FitWarning> WarningItems { get; init; }

    /// <inheritdoc/>
    public override string ToString()
    {
        var action = BestAction is null ? "" : $", best action {BestAction}";
        return FormattableString.Invariant($"{Value:G6} (95%: {Lower:G6} to {Upper:G6}){action}");
    }
}
