using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// Sums terms into a <see cref="SparseMatrix"/>, in any order. Terms wait in a list, which joins the matrix whenever it is full, so
/// memory grows with the number of different entries and not with the number of terms.
/// </summary>
/// <param name="size">The side of the matrix.</param>
/// <param name="expected">About how many different entries there will be, if that is known.</param>
internal sealed class SparseMatrixBuilder(int size, int expected = 0)
{
    /// <summary>At 12 bytes each, and three copies while they are summed, this many take about 5 GB.</summary>
    public const int MaxEntries = 1 << 27;

    private const int ShortestList = 1 << 16;

    /// <summary>Up to this size, a matrix that takes very many terms is summed wholly in place.</summary>
    private const int LargestCorner = 4096;

    private readonly double[] diagonal = new double[size];
    private Term[] waiting = GC.AllocateUninitializedArray<Term>(Math.Max(expected, ShortestList) + 1);
    private int count;
    private long listed;

    // The first rows and columns are summed in place, since the features that are never zero usually come first.
    private int side = Math.Min(size, 64);
    private double[] corner = new double[64 * 64];
    private SparseMatrix? summed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, int column, double value)
    {
        if (row == column)
        {
            diagonal[row] += value;
        }
        else if (Math.Max(row, column) < side)
        {
            corner[(row * side) + column] += value;
        }
        else
        {
            waiting[count++] = new(row, column, value);
            if (count == waiting.Length)
            {
                MakeRoom();
            }
        }
    }

    /// <summary>Adds weight·x·yᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(in FeatureVector x, double weight, in FeatureVector y)
    {
        for (var i = 0; i < x.Values.Length; i++)
        {
            var row = x.IndexOf(i);
            var scale = weight * x.Values[i];
            for (var j = 0; scale != 0 && j < y.Values.Length; j++)
            {
                Add(row, y.IndexOf(j), scale * y.Values[j]);
            }
        }
    }

    /// <summary>The sum of all the terms so far.</summary>
    public SparseMatrix Build()
    {
        ListCorner();
        var latest = SumWaiting();
        summed = summed?.Plus(latest) ?? latest;
        count = 0;
        Array.Clear(diagonal);
        return summed.Count <= MaxEntries
            ? summed
            : throw Fail.Setting($"The sums have over {MaxEntries:N0} different entries. Use features with fewer non-zeros, or λ = 0.");
    }

    /// <summary>A list as long as the matrix keeps the cost of joining them in proportion to the number of terms.</summary>
    private void MakeRoom()
    {
        listed += count;
        var wanted = Math.Max(Build().Count, size);
        if (size <= LargestCorner && listed >= size * size / 4)
        {
            side = size;
            corner = new double[size * size];
        }
        else if (wanted > waiting.Length)
        {
            waiting = GC.AllocateUninitializedArray<Term>(Math.Max(wanted, 2 * waiting.Length));
        }
    }

    /// <summary>Moves the sums of the corner into the list.</summary>
    private void ListCorner()
    {
        var needed = count + corner.Length - corner.AsSpan().Count(0.0);
        if (needed > waiting.Length)
        {
            Array.Resize(ref waiting, needed);
        }

        for (var place = 0; place < corner.Length; place++)
        {
            if (corner[place] != 0)
            {
                waiting[count++] = new(place / side, place % side, corner[place]);
                corner[place] = 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseMatrix SumWaiting()
    {
        var terms = waiting.AsSpan(0, count);
        var starts = new int[size + 1];
        foreach (ref var term in terms)
        {
            starts[term.Row + 1]++;
        }

        for (var row = 0; row < size; row++)
        {
            starts[row + 1] += starts[row] + (diagonal[row] != 0 ? 1 : 0);
        }

        var columns = GC.AllocateUninitializedArray<int>(starts[size]);
        var values = GC.AllocateUninitializedArray<double>(starts[size]);
        var ends = starts[..size];
        foreach (ref var term in terms)
        {
            var place = ends[term.Row]++;
            columns[place] = term.Column;
            values[place] = term.Value;
        }

        for (var row = 0; row < size; row++)
        {
            if (diagonal[row] != 0)
            {
                columns[ends[row]] = row;
                values[ends[row]] = diagonal[row];
            }
        }

        CombineRepeats(starts, columns, values);
        return SparseMatrix.Trimmed(starts, columns, values);
    }

    /// <summary>Adds up the terms of each entry in the order in which they came, closes the gaps, and sorts each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CombineRepeats(int[] starts, int[] columns, double[] values)
    {
        var placeOfColumn = new int[size];
        Array.Fill(placeOfColumn, -1);
        int read = 0, written = 0;
        for (var row = 0; row < size; row++)
        {
            var first = written;
            for (var end = starts[row + 1]; read < end; read++)
            {
                ref var place = ref placeOfColumn[columns[read]];
                if (place >= first)
                {
                    values[place] += values[read];
                    continue;
                }

                place = written++;
                columns[place] = columns[read];
                values[place] = values[read];
            }

            columns.AsSpan(first..written).Sort(values.AsSpan(first..written));
            starts[row + 1] = written;
        }
    }

    private readonly record struct Term(int Row, int Column, double Value);
}
