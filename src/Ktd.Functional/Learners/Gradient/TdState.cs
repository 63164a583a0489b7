using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>All that a gradient learner has learned. Immutable, compared by value, and safe to share between threads.</summary>
public sealed record TdState : ISavable, IBaselineState<TdState>
{
    /// <summary>A state that holds the parameters, so that a learner can go on from them.</summary>
    public TdState(IReadOnlyList<double> parameters, long steps = 0)
        : this([.. parameters], new double[ModelSize.Checked(parameters.Count, "state")], steps)
    {
        Require.Finite(Theta, "parameters");
        if (steps < 0)
        {
            throw Fail.Setting($"The number of steps cannot be negative, but is {steps}.");
        }
    }

    internal TdState(double[] theta, double[] trace, long steps) => (Theta, Trace, Steps) = (theta, trace, steps);

    /// <summary>The estimate θ.</summary>
    public ImmutableArray<double> Parameters => ImmutableCollectionsMarshal.AsImmutableArray(Theta);

    // A workspace overwrites these only in a state that it made and has not yet handed out.

    /// <summary>How many transitions it has taken, which sets the learning rate.</summary>
    public long Steps { get; internal set; }

    internal double[] Theta { get; }

    /// <summary>The eligibility trace e; zero between episodes, and where λ is 0.</summary>
    internal double[] Trace { get; }

    double[] IBaselineState<TdState>.Theta => Theta;

    double[] IBaselineState<TdState>.Trace => Trace;

    /// <inheritdoc/>
    public bool Equals(TdState? other) =>
        other is not null && Steps == other.Steps && Theta.AsSpan().SequenceEqual(other.Theta) && Trace.AsSpan().SequenceEqual(other.Trace);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Steps, Theta[0], Theta[^1]);

    TdState IBaselineState<TdState>.WithTrace(double[] trace) => new(Theta, trace, Steps);

    TdState IBaselineState<TdState>.EndEpisode() => new(Theta, new double[Theta.Length], Steps);
}
