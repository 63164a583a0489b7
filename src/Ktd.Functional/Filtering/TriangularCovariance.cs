using System.Buffers;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>A form that keeps a whole triangle, and so every covariance between parameters.</summary>
internal abstract class TriangularCovariance(int dimension, double[] ceilings) : CovarianceForm(dimension, ceilings)
{
    /// <summary>The length of every vector that a kernel takes.</summary>
    protected int Rows => Triangle.Pad(Dimension);

    public sealed override double Variance(in FeatureVector features)
    {
        var room = Rows <= 1024 ? stackalloc double[2 * Rows] : new double[2 * Rows];
        Split(features, room[..Rows], room[Rows..]);
        return TensorPrimitives.Dot<double>(room[..Rows], room[Rows..]);
    }

    public sealed override void Covariances(FeatureList features, Span<double> lower)
    {
        var count = features.Count;
        var room = ArrayPool<double>.Shared.Rent((count + 1) * Rows);
        var left = room.AsSpan(count * Rows, Rows);
        for (var i = 0; i < count; i++)
        {
            Split(features[i], left, room.AsSpan(i * Rows, Rows));
            for (var j = 0; j <= i; j++)
            {
                lower[(i * count) + j] = TensorPrimitives.Dot<double>(left, room.AsSpan(j * Rows, Rows));
            }
        }

        ArrayPool<double>.Shared.Return(room);
    }

    /// <summary>Writes two vectors for φ, such that φᵀPψ is the product of φ's left vector and ψ's right one.</summary>
    protected abstract void Split(in FeatureVector features, Span<double> left, Span<double> right);

    /// <summary>The largest magnitude in a column of a triangle and in the residual's row below it.</summary>
    protected double LargestIn(Triangle triangle, int column, Span<double> room)
    {
        triangle.CopyColumn(column, room);
        return Math.Max(Kernel.Best.Largest(room), Math.Abs(Residual.Coupling?[column] ?? 0));
    }
}
