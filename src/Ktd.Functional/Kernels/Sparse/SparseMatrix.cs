using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>A square matrix that stores only its entries, row by row with rising columns. Immutable, and compared by value.</summary>
/// <param name="starts">Where each row begins in the other two arrays, and then their length.</param>
/// <param name="columns">The column of each entry.</param>
/// <param name="values">The value of each entry.</param>
internal sealed class SparseMatrix(int[] starts, int[] columns, double[] values) : IEquatable<SparseMatrix>
{
    public int Size => starts.Length - 1;

    /// <summary>The number of stored entries.</summary>
    public int Count => starts[^1];

    public ReadOnlySpan<int> Starts => starts;

    public ReadOnlySpan<int> Columns => columns.AsSpan(0, Count);

    public ReadOnlySpan<double> Values => values.AsSpan(0, Count);

    public FeatureVector this[int row] => new(ValuesOf(row), ColumnsOf(row));

    /// <summary>The matrix of these arrays, without their unused ends if those are long.</summary>
    public static SparseMatrix Trimmed(int[] starts, int[] columns, double[] values) =>
        starts[^1] < 0.75 * columns.Length ? new(starts, columns[..starts[^1]], values[..starts[^1]]) : new(starts, columns, values);

    public ReadOnlySpan<int> ColumnsOf(int row) => columns.AsSpan(starts[row], starts[row + 1] - starts[row]);

    public ReadOnlySpan<double> ValuesOf(int row) => values.AsSpan(starts[row], starts[row + 1] - starts[row]);

    public double Diagonal(int row) => ColumnsOf(row).BinarySearch(row) is >= 0 and var place ? ValuesOf(row)[place] : 0;

    /// <summary>product = this·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        ReadOnlySpan<int> ends = starts.AsSpan(1), places = columns;
        ReadOnlySpan<double> entries = values;
        var k = 0;
        for (var row = 0; row < ends.Length; row++)
        {
            var sum = 0.0;
            for (var end = ends[row]; k < end; k++)
            {
                sum += entries[k] * x[places[k]];
            }

            product[row] = sum;
        }
    }

    /// <summary>this + weight·other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMatrix Plus(SparseMatrix other, double weight = 1)
    {
        var sumStarts = new int[Size + 1];
        var sumColumns = GC.AllocateUninitializedArray<int>(Count + other.Count);
        var sumValues = GC.AllocateUninitializedArray<double>(sumColumns.Length);
        var count = 0;
        for (var row = 0; row < Size; row++)
        {
            ReadOnlySpan<int> left = ColumnsOf(row), right = other.ColumnsOf(row);
            ReadOnlySpan<double> leftValues = ValuesOf(row), rightValues = other.ValuesOf(row);
            for (int i = 0, j = 0; i < left.Length || j < right.Length; count++)
            {
                var leftColumn = i < left.Length ? left[i] : int.MaxValue;
                var rightColumn = j < right.Length ? right[j] : int.MaxValue;
                var fromLeft = leftColumn <= rightColumn ? leftValues[i++] : 0;
                var fromRight = rightColumn <= leftColumn ? rightValues[j++] : 0;
                sumColumns[count] = Math.Min(leftColumn, rightColumn);
                sumValues[count] = fromLeft + (weight * fromRight);
            }

            sumStarts[row + 1] = count;
        }

        return Trimmed(sumStarts, sumColumns, sumValues);
    }

    public SparseMatrix Transposed()
    {
        var transposed = new SparseMatrixBuilder(Size, Count);
        for (var row = 0; row < Size; row++)
        {
            var entries = this[row];
            for (var k = 0; k < entries.Values.Length; k++)
            {
                transposed.Add(entries.Indices[k], row, entries.Values[k]);
            }
        }

        return transposed.Build();
    }

    /// <summary>The same entries in a matrix of the given size, with row and column i moved to places[i].</summary>
    public SparseMatrix Renumbered(int[] places, int size)
    {
        var renumbered = new SparseMatrixBuilder(size, Count);
        for (var row = 0; row < Size; row++)
        {
            var entries = this[row];
            for (var k = 0; k < entries.Values.Length; k++)
            {
                renumbered.Add(places[row], places[entries.Indices[k]], entries.Values[k]);
            }
        }

        return renumbered.Build();
    }

    public bool Equals(SparseMatrix? other) =>
        other is not null && Starts.SequenceEqual(other.Starts)
        && Columns.SequenceEqual(other.Columns) && Values.SequenceEqual(other.Values);

    public override bool Equals(object? obj) => Equals(obj as SparseMatrix);

    public override int GetHashCode() => HashCode.Combine(Size, Count);
}
