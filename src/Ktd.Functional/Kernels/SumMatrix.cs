using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// A square matrix of sums, or the lower half of a symmetric one, with an array for each row. Rows are padded to whole
/// tiles, and the padding holds whatever a kernel left there.
/// </summary>
internal sealed class SumMatrix
{
    /// <summary>Three vectors of the widest kind, and a whole number of three at every other width.</summary>
    public const int Tile = 24;

    /// <summary>How many rows a kernel updates at once.</summary>
    public const int Band = 4;

    public SumMatrix(int size, bool isSymmetric)
    {
        (Size, IsSymmetric) = (size, isSymmetric);
        Rows = new double[(size + Band - 1) & -Band][];
        for (var i = 0; i < Rows.Length; i++)
        {
            Rows[i] = new double[Pad(isSymmetric ? i + 1 : size)];
        }
    }

    public int Size { get; }

    public bool IsSymmetric { get; }

    /// <summary>The rows with their padding, for kernels.</summary>
    public double[][] Rows { get; }

    /// <summary>A row, which ends on the diagonal if the matrix is symmetric.</summary>
    public Span<double> this[int row] => Rows[row].AsSpan(0, IsSymmetric ? row + 1 : Size);

    public static int Pad(int length) => (length + Tile - 1) / Tile * Tile;

    public static bool AreSame(SumMatrix? first, SumMatrix? second) =>
        first is null || second is null
            ? first == second
            : first.Size == second.Size && Enumerable.Range(0, first.Size).All(i => first[i].SequenceEqual(second[i]));

    public SumMatrix Copy()
    {
        var copy = new SumMatrix(Size, IsSymmetric);
        for (var i = 0; i < Size; i++)
        {
            this[i].CopyTo(copy[i]);
        }

        return copy;
    }

    public void Clear() => Array.ForEach(Rows, row => Array.Clear(row));

    /// <summary>this += weight·other.</summary>
    public void Add(SumMatrix other, double weight)
    {
        for (var i = 0; i < Size; i++)
        {
            TensorPrimitives.MultiplyAdd(other[i], weight, this[i], this[i]);
        }
    }
}
