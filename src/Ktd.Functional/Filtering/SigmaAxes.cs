using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The sigma points θ̂ ± offsetⱼ·Lⱼ (eq. 74–76), left implicit. L has a unit diagonal, so offsetⱼ = c·√dⱼ.</summary>
internal readonly record struct SigmaAxes(double[] Mean, FactoredCovariance Factor, double[] Offsets, SigmaWeights Weights)
{
    public int Dimension => Mean.Length;

    public Triangle Unit => Factor.Unit;

    public void WritePair(int column, Span<double> plus, Span<double> minus)
    {
        Unit.CopyColumn(column, minus);
        TensorPrimitives.MultiplyAdd(minus, Offsets[column], Mean, plus);
        TensorPrimitives.MultiplyAdd(minus, -Offsets[column], Mean, minus);
    }
}
