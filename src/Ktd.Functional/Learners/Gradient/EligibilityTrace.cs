using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The step e ← γλ·e + ∇V(s) in scratch space. Where γλ is 0 nothing is carried, so a sparse gradient stays sparse.</summary>
internal sealed class EligibilityTrace(int size, double decay)
{
    /// <summary>Never written where nothing is carried, so states can share it as their trace of zeros.</summary>
    private readonly double[] pending = new double[size];

    public bool IsCarried => decay > 0;

    /// <summary>The staged trace, if it <see cref="IsCarried"/>.</summary>
    public FeatureVector Pending => new(pending);

    /// <summary>Stages e ← γλ·e + <paramref name="weight"/>·gradient.</summary>
    public void Prepare(ReadOnlySpan<double> trace, FeatureVector gradient, double weight = 1)
    {
        if (IsCarried)
        {
            TensorPrimitives.Multiply(trace, decay, pending);
            gradient.AddTo(pending, weight);
        }
    }

    /// <summary>Room for the trace of the next state.</summary>
    public double[] Blank() => IsCarried ? new double[size] : pending;

    /// <summary>Writes into a trace from <see cref="Blank"/>. Any ending clears it, so that no episode gets credit from the next.</summary>
    public void Commit(Span<double> trace, bool endsEpisode)
    {
        if (IsCarried && endsEpisode)
        {
            trace.Clear();
        }
        else if (IsCarried)
        {
            pending.CopyTo(trace);
        }
    }
}
