using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The sigma points θ̂ ± offsetⱼ·Lⱼ (eq. 74–76), left implicit. L has a unit diagonal, so offsetⱼ = c·√dⱼ.</summary>
internal readonly record struct SigmaSpread(double[] Mean, Triangle Unit, double[] Offsets)
{
    public int Dimension => Mean.Length;

    public static SigmaSpread Of(Belief belief, SigmaWeights weights)
    {
        var factored = belief.AsFactor();
        return Of(factored, factored.Scales, weights, new double[belief.Dimension]);
    }

    public static SigmaSpread Of(Belief factored, ReadOnlySpan<double> scales, SigmaWeights weights, double[] offsets)
    {
        TensorPrimitives.Sqrt(scales[..offsets.Length], offsets);
        TensorPrimitives.Multiply(offsets, weights.Spread, offsets);
        return new(factored.Means, factored.Matrix, offsets);
    }

    public void WritePair(int column, Span<double> plus, Span<double> minus)
    {
        Unit.CopyColumn(column, minus);
        TensorPrimitives.MultiplyAdd(minus, Offsets[column], Mean, plus);
        TensorPrimitives.MultiplyAdd(minus, -Offsets[column], Mean, minus);
    }
}
