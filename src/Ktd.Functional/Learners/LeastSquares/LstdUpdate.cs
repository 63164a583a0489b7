using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Eq. 19–20 with a trace: for h = φ − γφ′, K = C·z/(1 + hᵀC·z), θ ← θ + K·(r − hᵀθ) and C ← C − K·hᵀC.</summary>
internal sealed class LstdUpdate<TInput>(LstdSettings settings, RowReader<TInput> reader) : BaselineUpdate<LstdState, TInput>
{
    /// <summary>A denominator that cancels to less than this has lost nearly all its digits.</summary>
    private const double Singular = 1e-12;

    private const string Remedy = "Lower the prior variance.";

    private readonly int size = settings.Dimension;
    private readonly EligibilityTrace trace = new(settings.Dimension, settings.Options.Discount, settings.Lambda);
    private readonly double[] gain = new double[settings.Dimension];

    /// <summary>hᵀC.</summary>
    private readonly double[] projection = new double[settings.Dimension];
    private double error;

    public override void Prepare(LstdState state, in TInput transition)
    {
        var row = reader.Read(state.Theta, transition);
        var here = row.Features;
        var next = row.NextFeatures;
        var weight = 1 / row.Variance;
        error = row.TemporalDifference(state.Theta);

        trace.Prepare(state.Trace, here, weight);
        for (var i = 0; i < size; i++)
        {
            gain[i] = trace.IsCarried ? trace.Pending.Dot(RowOf(state, i)) : weight * here.Dot(RowOf(state, i));
        }

        var denominator = 1 + here.Dot(gain) - (row.Discount * next.Dot(gain));
        if (Math.Abs(denominator) < Singular)
        {
            throw Divergence.Of($"this transition makes LSTD's matrix singular", Remedy);
        }

        TensorPrimitives.Divide(gain, denominator, gain);
        Array.Clear(projection);
        AddRows(state, here, 1);
        AddRows(state, next, -row.Discount);
        var change = TensorPrimitives.Norm<double>(gain) * (Math.Abs(error) + TensorPrimitives.Norm<double>(projection));
        if (!(double.IsFinite(denominator) && change <= Divergence.Limit))
        {
            throw Divergence.Of($"a temporal difference of {error:G3} would move its parameters or its matrix by over 1e100", Remedy);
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
                new FeatureVector(projection).AddTo(RowOf(owned, i), -gain[i]);
            }
        }

        trace.Commit(owned.Trace, reader.Row.Terms);
        owned.Steps++;
    }

    private Span<double> RowOf(LstdState state, int i) => state.Inverse.AsSpan(i * size, size);

    /// <summary>projection += weight·vectorᵀC.</summary>
    private void AddRows(LstdState state, FeatureVector vector, double weight)
    {
        for (var k = 0; k < vector.Values.Length; k++)
        {
            new FeatureVector(RowOf(state, vector.IndexOf(k))).AddTo(projection, weight * vector.Values[k]);
        }
    }
}
