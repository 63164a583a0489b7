using System.Collections;
using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A function of the parameters θ, such as the predicted reward of one transition (eq. 44).</summary>
public delegate double ParameterFunction(ReadOnlySpan<double> parameters);

/// <summary>The 2p + 1 parameter vectors that stand for a belief: θ̂, then each θ̂ + c·Lⱼ, then each θ̂ − c·Lⱼ (eq. 74–76).</summary>
public sealed class SigmaPoints : IReadOnlyList<ImmutableArray<double>>
{
    private readonly SigmaSpread spread;

    internal SigmaPoints(Belief belief, SigmaWeights weights)
    {
        Belief = belief.AsFactor();
        Weights = weights;
        spread = SigmaSpread.Of(Belief, weights);
    }

    /// <inheritdoc/>
    public int Count => (2 * Belief.Dimension) + 1;

    internal Belief Belief { get; }

    internal SigmaWeights Weights { get; }

    /// <inheritdoc/>
    public ImmutableArray<double> this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            if (index == 0)
            {
                return Belief.Mean;
            }

            double[] plus = new double[Belief.Dimension], minus = new double[Belief.Dimension];
            spread.WritePair((index - 1) % Belief.Dimension, plus, minus);
            return [.. index <= Belief.Dimension ? plus : minus];
        }
    }

    /// <summary>The mean and standard deviation of a function under the belief (eq. 145).</summary>
    public Estimate Estimate(ParameterFunction function) => Map(function).Estimate(Weights);

    /// <inheritdoc/>
    public IEnumerator<ImmutableArray<double>> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal SigmaImages Map(ParameterFunction function)
    {
        var images = new SigmaImages(Belief.Dimension) { Centre = function(Belief.Means) };
        double[] plus = new double[Belief.Dimension], minus = new double[Belief.Dimension];
        for (var j = 0; j < Belief.Dimension; j++)
        {
            spread.WritePair(j, plus, minus);
            images.Plus[j] = function(plus);
            images.Minus[j] = function(minus);
        }

        images.CheckFinite();
        return images;
    }
}
