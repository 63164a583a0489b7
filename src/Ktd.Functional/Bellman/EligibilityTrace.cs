using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// How a trace fades from one step to the next: by λ times the earlier step's discount. A kept trace is always multiplied by
/// <see cref="Factor"/>, so a step with a discount of its own first rescales it. A state then needs no number beside its trace.
/// </summary>
internal readonly struct TraceDecay(double discount, double lambda)
{
    /// <summary>The discount that <see cref="Factor"/> assumes. It is the learner's, unless that is too small to divide by.</summary>
    public double Discount { get; } = discount > 1e-100 ? discount : 1;

    public double Factor => Discount * lambda;

    /// <summary>What to multiply a trace by before it is kept, after a step with this discount.</summary>
    public double RescaleAfter(double stepDiscount) => stepDiscount / Discount;
}

/// <summary>The step e ← γλ·e + ∇V(s) in scratch space. At λ = 0 nothing is carried, so a sparse gradient stays sparse.</summary>
internal sealed class EligibilityTrace(int size, double discount, double lambda)
{
    private readonly TraceDecay decay = new(discount, lambda);

    /// <summary>Never written where nothing is carried, so states can share it as their trace of zeros.</summary>
    private readonly double[] pending = new double[size];

    public bool IsCarried => lambda > 0;

    /// <summary>The staged trace, if it <see cref="IsCarried"/>.</summary>
    public FeatureVector Pending => new(pending);

    /// <summary>Stages e ← γλ·e + <paramref name="weight"/>·gradient, from the trace that the episode's last step kept.</summary>
    public void Prepare(ReadOnlySpan<double> kept, FeatureVector gradient, double weight)
    {
        if (IsCarried)
        {
            TensorPrimitives.Multiply(kept, decay.Factor, pending);
            gradient.AddTo(pending, weight);
        }
    }

    /// <summary>Room for the trace of the next state.</summary>
    public double[] Blank() => IsCarried ? new double[size] : pending;

    /// <summary>Writes into a trace from <see cref="Blank"/>. Any ending clears it, so that no episode gets credit from the next.</summary>
    public void Commit(Span<double> kept, in StepTerms step)
    {
        if (!IsCarried)
        {
            return;
        }

        if (step.EndsEpisode || step.Discount == 0)
        {
            kept.Clear();
            return;
        }

        TensorPrimitives.Multiply(pending, decay.RescaleAfter(step.Discount), kept);
    }
}
