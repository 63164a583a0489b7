using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>All that LSTD has learned. Immutable, compared by value, and safe to share between threads.</summary>
public sealed record LstdState : ISavable, IBaselineState<LstdState>
{
    /// <summary>Takes the arrays over.</summary>
    internal LstdState(double[] theta, double[] inverse, long steps, double[]? trace = null) =>
        (Theta, Inverse, Steps, Trace) = (theta, inverse, steps, trace ?? new double[theta.Length]);

    /// <summary>The estimate θ.</summary>
    public ImmutableArray<double> Parameters => ImmutableCollectionsMarshal.AsImmutableArray(Theta);

    // A workspace overwrites these only in a state that it made and has not yet handed out.

    /// <summary>How many transitions it has taken.</summary>
    public long Steps { get; internal set; }

    internal double[] Theta { get; }

    /// <summary>C of eq. 20, by rows. It is not symmetric.</summary>
    internal double[] Inverse { get; }

    /// <summary>The eligibility trace z; zero between episodes, and where λ is 0.</summary>
    internal double[] Trace { get; }

    double[] IBaselineState<LstdState>.Theta => Theta;

    double[] IBaselineState<LstdState>.Trace => Trace;

    /// <inheritdoc/>
    public bool Equals(LstdState? other) =>
        other is not null && Steps == other.Steps && Theta.AsSpan().SequenceEqual(other.Theta)
        && Trace.AsSpan().SequenceEqual(other.Trace) && Inverse.AsSpan().SequenceEqual(other.Inverse);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Steps, Theta[0], Theta[^1]);

    LstdState IBaselineState<LstdState>.WithTrace(double[] trace) => new(Theta, Inverse, Steps, trace);

    LstdState IBaselineState<LstdState>.EndEpisode() => new(Theta, Inverse, Steps);

    internal static LstdState Prior(int size, double variance)
    {
        var inverse = new double[size * size];
        for (var i = 0; i < size; i++)
        {
            inverse[(i * size) + i] = variance;
        }

        return new(new double[size], inverse, 0);
    }
}
