using System.Collections;
using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A function of the parameters θ, such as the predicted reward of one transition (eq. 44).</summary>
public delegate double ParameterFunction(ReadOnlySpan<double> parameters);

/// <summary>The 2p + 1 parameter vectors that stand for a belief: θ̂, then each θ̂ + c·Lⱼ, then each θ̂ − c·Lⱼ (eq. 74–76).</summary>
public sealed class SigmaPoints : IReadOnlyList<ImmutableArray<double>>
{
    internal SigmaPoints(SigmaAxes axes) => Axes = axes;

    /// <inheritdoc/>
    public int Count => (2 * Axes.Dimension) + 1;

    internal SigmaAxes Axes { get; }

    /// <inheritdoc/>
    public ImmutableArray<double> this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(index);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
            if (index == 0)
            {
                return [.. Axes.Mean];
            }

            double[] plus = new double[Axes.Dimension], minus = new double[Axes.Dimension];
            Axes.WritePair((index - 1) % Axes.Dimension, plus, minus);
            return [.. index <= Axes.Dimension ? plus : minus];
        }
    }

    /// <summary>The mean and standard deviation of a function under the belief (eq. 145).</summary>
    public Estimate Estimate(ParameterFunction function) => Map(function).Estimate(Axes.Weights);

    /// <inheritdoc/>
    public IEnumerator<ImmutableArray<double>> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    internal SigmaImages Map(ParameterFunction function)
    {
        var images = new SigmaImages(Axes.Dimension) { Centre = function(Axes.Mean) };
        double[] plus = new double[Axes.Dimension], minus = new double[Axes.Dimension];
        for (var j = 0; j < Axes.Dimension; j++)
        {
            Axes.WritePair(j, plus, minus);
            images.Plus[j] = function(plus);
            images.Minus[j] = function(minus);
        }

        images.CheckFinite();
        return images;
    }
}
