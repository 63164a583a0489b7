using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Evaluates a model at every sigma point, for one observation and for those that may follow it. Owns its scratch space.</summary>
internal abstract class Probe<TObservation>(Model<TObservation> model)
{
    private readonly List<SigmaImages> images = [];

    protected Model<TObservation> Model => model;

    /// <summary>
    /// The images of V(first) − discount·max V(next), where an empty list counts as zero (eq. 85 and 91). Several next
    /// observations differ only in their action. The result lasts until the next call.
    /// </summary>
    public SigmaImages Evaluate(in SigmaSpread points, TObservation first, ReadOnlySpan<TObservation> next, double discount)
    {
        while (images.Count <= next.Length)
        {
            images.Add(new(model.ParameterCount));
        }

        Evaluate(points, first, next, images);
        for (var i = 2; i <= next.Length; i++)
        {
            TensorPrimitives.MaxNumber(images[1].All, images[i].All, images[1].All);
        }

        if (!next.IsEmpty)
        {
            TensorPrimitives.MultiplyAdd(images[1].All, -discount, images[0].All, images[0].All);
        }

        return images[0];
    }

    /// <summary>Fills one set of images with finite values for each observation in turn.</summary>
    protected abstract void Evaluate(in SigmaSpread points, TObservation first, ReadOnlySpan<TObservation> next, List<SigmaImages> images);
}

/// <summary>For any function: one call for each point.</summary>
internal sealed class PointProbe<TObservation>(Model<TObservation> model) : Probe<TObservation>(model)
{
    private readonly double[] plus = new double[model.ParameterCount];
    private readonly double[] minus = new double[model.ParameterCount];

    protected override void Evaluate(in SigmaSpread points, TObservation first, ReadOnlySpan<TObservation> next, List<SigmaImages> images)
    {
        for (var j = 0; j < points.Dimension; j++)
        {
            points.WritePair(j, plus, minus);
            for (var i = 0; i <= next.Length; i++)
            {
                images[i].Plus[j] = Model.Compute(plus, i == 0 ? first : next[i - 1]);
                images[i].Minus[j] = Model.Compute(minus, i == 0 ? first : next[i - 1]);
            }
        }

        for (var i = 0; i <= next.Length; i++)
        {
            images[i].Centre = Model.Compute(points.Mean, i == 0 ? first : next[i - 1]);
            images[i].CheckFinite();
        }
    }
}

/// <summary>For batched models: a few columns' points at a time, so that they stay in the first-level cache.</summary>
internal sealed class BatchProbe<TObservation>(Model<TObservation> model) : Probe<TObservation>(model)
{
    private const int Columns = 16, Points = 2 * Columns;

    private readonly Aligned parameters = Aligned.Pinned(Points * model.ParameterCount);
    private readonly double[] values = new double[Points];
    private readonly List<Aligned> memos = [];

    protected override void Evaluate(in SigmaSpread points, TObservation first, ReadOnlySpan<TObservation> next, List<SigmaImages> images)
    {
        while (memos.Count <= next.Length)
        {
            memos.Add(Aligned.Pinned(Points * Model.MemoLength));
        }

        // From the last column back, so that each batch leaves the parameters before it as they were. The first batch
        // reaches past the last column, and the points there are the centre.
        for (var from = points.Dimension & -Columns; from >= 0; from -= Columns)
        {
            var columns = Math.Min(Columns, points.Dimension - from);
            var unchanged = columns < Columns ? 0 : from;
            SigmaBatch.Write(points.Unit, points.Mean, points.Offsets.AsSpan(from, columns), from, unchanged, parameters.Span);
            for (var i = 0; i <= next.Length; i++)
            {
                Model.ComputeBatch(new(parameters.Span, unchanged, memos[i].Span, values), i == 0 ? first : next[i - 1]);
                values.AsSpan(0, columns).CopyTo(images[i].Plus[from..]);
                values.AsSpan(Columns, columns).CopyTo(images[i].Minus[from..]);
                if (columns < Columns)
                {
                    images[i].Centre = values[columns];
                }
            }
        }

        for (var i = 0; i <= next.Length; i++)
        {
            images[i].CheckFinite();
        }
    }
}

/// <summary>For linear features no point is ever formed: y±ⱼ = φᵀθ̂ ± offsetⱼ·(Lᵀφ)ⱼ.</summary>
internal sealed class LinearProbe<TObservation>(Features<TObservation> features) : Probe<TObservation>(features)
{
    private readonly FeatureBuffer<TObservation> buffer = new(features);
    private readonly Aligned scratch = Aligned.Pinned(2 * Triangle.Pad(features.ParameterCount));

    protected override void Evaluate(in SigmaSpread points, TObservation first, ReadOnlySpan<TObservation> next, List<SigmaImages> images)
    {
        var vector = default(FeatureVector);
        var slope = scratch.Span[..points.Unit.Rows];
        var swing = slope[..points.Dimension];
        for (var i = 0; i <= next.Length; i++)
        {
            vector = i < 2 ? buffer.Load(i == 0 ? first : next[0]) : buffer.LoadSibling(next[i - 1], vector);
            slope.Clear();
            vector.Project(points.Unit, 1, scratch.Span[slope.Length..], slope);
            var centre = images[i].Centre = vector.Dot(points.Mean);
            TensorPrimitives.MultiplyAdd(swing, points.Offsets, centre, images[i].Plus);
            TensorPrimitives.Subtract(2 * centre, images[i].Plus, images[i].Minus);
        }
    }
}
