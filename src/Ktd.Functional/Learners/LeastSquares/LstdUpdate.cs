using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Eq. 19–20 with a trace: for h = φ − γφ′, K = C·z/(1 + hᵀC·z), θ ← θ + K·(r − hᵀθ) and C ← C − K·hᵀC.</summary>
internal sealed class LstdUpdate<TNode, TInput>(Features<TNode> features, Chain<TNode, TInput> chain, LstdOptions options, double lambda)
    : BaselineUpdate<LstdState, TInput>
{
    /// <summary>A denominator that cancels to less than this has lost nearly all its digits.</summary>
    private const double Singular = 1e-12;

    private const string Remedy = "Lower the prior variance.";

    private readonly int size = features.ParameterCount;
    private readonly FeatureBuffer<TNode> hereBuffer = new(features);
    private readonly FeatureBuffer<TNode> nextBuffer = new(features);
    private readonly EligibilityTrace trace = new(features.ParameterCount, options.Discount * lambda);
    private readonly double[] gain = new double[features.ParameterCount];

    /// <summary>hᵀC.</summary>
    private readonly double[] row = new double[features.ParameterCount];
    private double error;
    private bool endsEpisode;

    public override void Prepare(LstdState state, in TInput transition)
    {
        var step = chain(state.Theta, transition);
        var discount = step.Ending.Discount(options.Discount);
        var weight = 1 / Require.Variance(step.NoiseVariance ?? options.NoiseVariance, "noise variance", ErrorKind.InvalidInput);
        var here = hereBuffer.Load(step.State);
        var next = discount > 0 ? nextBuffer.Load(step.NextState) : default;
        error = Require.Finite(step.Reward, "reward") + (discount * next.Dot(state.Theta)) - here.Dot(state.Theta);
        endsEpisode = step.EndsEpisode;

        trace.Prepare(state.Trace, here, weight);
        for (var i = 0; i < size; i++)
        {
            gain[i] = trace.IsCarried ? trace.Pending.Dot(RowOf(state, i)) : weight * here.Dot(RowOf(state, i));
        }

        var denominator = 1 + here.Dot(gain) - (discount * next.Dot(gain));
        if (Math.Abs(denominator) < Singular)
        {
            throw Divergence.Of($"this transition makes LSTD's matrix singular", Remedy);
        }

        TensorPrimitives.Divide(gain, denominator, gain);
        Array.Clear(row);
        AddRows(state, here, 1);
        AddRows(state, next, -discount);
        var change = TensorPrimitives.Norm<double>(gain) * (Math.Abs(error) + TensorPrimitives.Norm<double>(row));
        if (!(double.IsFinite(denominator) && change <= Divergence.Limit))
        {
            throw Divergence.Of($"a temporal difference of {error:G3} would move its parameters or its matrix by more than 1e100", Remedy);
        }
    }

    public override LstdState Copy(LstdState state) => new([.. state.Theta], [.. state.Inverse], state.Steps, trace.Blank());

    public override void Commit(LstdState owned)
    {
        new FeatureVector(gain).AddTo(owned.Theta, error);
        for (var i = 0; i < size; i++)
        {
            if (gain[i] != 0)
            {
                new FeatureVector(row).AddTo(RowOf(owned, i), -gain[i]);
            }
        }

        trace.Commit(owned.Trace, endsEpisode);
        owned.Steps++;
    }

    private Span<double> RowOf(LstdState state, int i) => state.Inverse.AsSpan(i * size, size);

    /// <summary>row += weight·vectorᵀC.</summary>
    private void AddRows(LstdState state, FeatureVector vector, double weight)
    {
        for (var k = 0; k < vector.Values.Length; k++)
        {
            new FeatureVector(RowOf(state, vector.IndexOf(k))).AddTo(row, weight * vector.Values[k]);
        }
    }
}
