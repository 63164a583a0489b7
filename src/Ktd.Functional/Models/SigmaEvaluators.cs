using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>For any function: one call for each point.</summary>
internal sealed class PointEvaluator<TObservation>(Model<TObservation> model) : SigmaEvaluator<TObservation>(model)
{
    private readonly double[] plus = new double[model.ParameterCount];
    private readonly double[] minus = new double[model.ParameterCount];

    protected override void Evaluate(
        in SigmaAxes points, TObservation first, ReadOnlySpan<Successor<TObservation>> next, List<SigmaImages> images)
    {
        for (var j = 0; j < points.Dimension; j++)
        {
            points.WritePair(j, plus, minus);
            for (var i = 0; i <= next.Length; i++)
            {
                images[i].Plus[j] = Model.Compute(plus, At(i, first, next));
                images[i].Minus[j] = Model.Compute(minus, At(i, first, next));
            }
        }

        for (var i = 0; i <= next.Length; i++)
        {
            images[i].Centre = Model.Compute(points.Mean, At(i, first, next));
            images[i].CheckFinite();
        }
    }
}

/// <summary>For batched models: a few columns' points at a time, so that they stay in the first-level cache.</summary>
internal sealed class BatchEvaluator<TObservation>(Model<TObservation> model) : SigmaEvaluator<TObservation>(model)
{
    private const int Columns = 16, Points = 2 * Columns;

    private readonly Aligned parameters = Aligned.Pinned(Points * model.ParameterCount);
    private readonly double[] values = new double[Points];
    private readonly List<Aligned> memos = [];

    protected override void Evaluate(
        in SigmaAxes points, TObservation first, ReadOnlySpan<Successor<TObservation>> next, List<SigmaImages> images)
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
                Model.ComputeBatch(new(parameters.Span, unchanged, memos[i].Span, values), At(i, first, next));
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
internal sealed class LinearEvaluator<TObservation>(Features<TObservation> features) : SigmaEvaluator<TObservation>(features)
{
    private readonly FeatureBuffer<TObservation> buffer = new(features);
    private readonly Aligned scratch = Aligned.Pinned(2 * Triangle.Pad(features.ParameterCount));

    protected override void Evaluate(
        in SigmaAxes points, TObservation first, ReadOnlySpan<Successor<TObservation>> next, List<SigmaImages> images)
    {
        var vector = default(FeatureVector);
        var slope = scratch.Span[..points.Unit.Rows];
        var swing = slope[..points.Dimension];
        for (var i = 0; i <= next.Length; i++)
        {
            var observation = At(i, first, next);
            vector = i > 0 && next[i - 1].IsAlternative ? buffer.LoadSibling(observation, vector) : buffer.Load(observation);
            slope.Clear();
            vector.Project(points.Unit, 1, scratch.Span[slope.Length..], slope);
            var centre = images[i].Centre = vector.Dot(points.Mean);
            TensorPrimitives.MultiplyAdd(swing, points.Offsets, centre, images[i].Plus);
            TensorPrimitives.Subtract(2 * centre, images[i].Plus, images[i].Minus);
        }
    }
}
