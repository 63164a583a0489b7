using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>The step size αᵢ of a gradient learner. Compared by value.</summary>
[JsonConverter(typeof(LearningRateJsonConverter))]
public sealed record LearningRate
{
    private LearningRate(double initial, double? delay) => (Initial, Delay) = (Require.Positive(initial, "learning rate"), delay);

    /// <summary>α₀, the rate of the first transition.</summary>
    public double Initial { get; }

    /// <summary>n₀, about how many transitions it takes to halve the rate; null for a constant rate.</summary>
    public double? Delay { get; }

    /// <summary>αᵢ = α, which follows a drift and never settles.</summary>
    public static LearningRate Constant(double rate) => new(rate, null);

    /// <summary>αᵢ = α₀·(n₀ + 1)/(n₀ + i) (§7.5), which meets the conditions for convergence (eq. 14).</summary>
    /// <param name="initial">α₀.</param>
    /// <param name="delay">n₀.</param>
    public static LearningRate Decaying(double initial, double delay) =>
        new(initial, Require.NonNegative(delay, "learning rate's delay n₀"));

    /// <summary>The rate of the transition that follows <paramref name="steps"/> earlier ones.</summary>
    internal double After(long steps) => Delay is { } delay ? Initial * ((delay + 1) / (delay + 1 + steps)) : Initial;
}
