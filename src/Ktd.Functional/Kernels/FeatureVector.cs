using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// A vector that is mostly zero: either one dense run from <see cref="Offset"/>, or entries at
/// <see cref="Offset"/> + <see cref="Indices"/>, where repeated indices add up.
/// </summary>
internal readonly ref struct FeatureVector(ReadOnlySpan<double> values, ReadOnlySpan<int> indices = default, int offset = 0)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public ReadOnlySpan<int> Indices { get; } = indices;

    public int Offset { get; } = offset;

    public bool IsSparse => !Indices.IsEmpty;

    /// <summary>The position of the k-th stored value in the whole vector.</summary>
    public int IndexOf(int k) => Offset + (IsSparse ? Indices[k] : k);

    public FeatureVector At(int offset) => new(Values, Indices, offset);

    public double Dot(ReadOnlySpan<double> other)
    {
        if (!IsSparse)
        {
            return Values.IsEmpty ? 0 : TensorPrimitives.Dot(Values, other.Slice(Offset, Values.Length));
        }

        var sum = 0.0;
        for (var k = 0; k < Values.Length; k++)
        {
            sum += Values[k] * other[Offset + Indices[k]];
        }

        return sum;
    }

    /// <summary>destination += weight·this.</summary>
    public void AddTo(Span<double> destination, double weight)
    {
        if (!IsSparse)
        {
            var run = destination.Slice(Offset, Values.Length);
            TensorPrimitives.MultiplyAdd(Values, weight, run, run);
            return;
        }

        for (var k = 0; k < Values.Length; k++)
        {
            destination[Offset + Indices[k]] += weight * Values[k];
        }
    }

    /// <summary>slope += weight·Lᵀ·this, reading only the rows of L where this is not zero.</summary>
    public void Project(Triangle unit, double weight, Span<double> scratch, Span<double> slope)
    {
        if (Values.IsEmpty)
        {
            return;
        }

        if (!PaysToSkipZeros(unit.Size))
        {
            scratch.Clear();
            AddTo(scratch, weight);
            Kernel.Best.Project(unit, scratch, IsSparse ? 0 : Offset, IsSparse ? unit.Size : Offset + Values.Length, slope);
            return;
        }

        for (var k = 0; k < Values.Length; k++)
        {
            unit.AddRow(IndexOf(k), weight * Values[k], slope);
        }
    }

    /// <summary>Walking one row costs about as much as streaming this many through vectors.</summary>
    public bool PaysToSkipZeros(int size) => Values.Length * 32 <= size;
}
