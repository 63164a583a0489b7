using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// ILU(0): Gaussian elimination that keeps only the entries that the matrix already has. Each state is eliminated after those that it
/// leads to, which makes the factors exact for chains, trees and processes that never come back, however slowly they mix.
/// </summary>
internal sealed class IncompleteLu
{
    /// <summary>A pivot that falls below this share of its diagonal entry would make the factors unstable.</summary>
    private const double SmallestPivot = 1e-12;

    /// <summary>The row of the matrix that each row of the factors stands for.</summary>
    private readonly int[] order;

    // L below the diagonal, with ones on it understood, and U from the diagonal on.
    private readonly int[] starts;
    private readonly int[] diagonals;
    private readonly int[] columns;
    private readonly double[] values;

    /// <summary>Factors diag(rowScales)·(matrix + diag(ridge)).</summary>
    public IncompleteLu(SparseMatrix matrix, double[] ridge, double[] rowScales)
    {
        order = EliminationOrder(matrix);
        starts = new int[matrix.Size + 1];
        diagonals = new int[matrix.Size];
        columns = new int[matrix.Count + matrix.Size];
        values = new double[columns.Length];

        // Overlapping features can lose a pivot. A heavier diagonal keeps it, at the price of a looser approximation.
        var boost = 0.0;
        do
        {
            Load(matrix, ridge, rowScales, boost);
            boost = Math.Max(4 * boost, 0.01);
        }
        while (!TryFactor() && boost < 1e6);
    }

    /// <summary>solution = (L·U)⁻¹·x. The scratch space is as long as x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> x, Span<double> scratch, Span<double> solution)
    {
        for (var row = 0; row < order.Length; row++)
        {
            scratch[row] = x[order[row]] - Dot(starts[row], diagonals[row], scratch);
        }

        for (var row = order.Length - 1; row >= 0; row--)
        {
            scratch[row] = (scratch[row] - Dot(diagonals[row] + 1, starts[row + 1], scratch)) / values[diagonals[row]];
            solution[order[row]] = scratch[row];
        }
    }

    /// <summary>Depth first, each row after those in its columns. Very long rows come last, since each later row would have to read them.</summary>
    private static int[] EliminationOrder(SparseMatrix matrix)
    {
        var longest = 100 + (20L * matrix.Count / matrix.Size);
        int[] longRows = [.. Enumerable.Range(0, matrix.Size).Where(row => matrix.ColumnsOf(row).Length > longest)];
        var isSeen = new bool[matrix.Size];
        Array.ForEach(longRows, row => isSeen[row] = true);

        var order = new List<int>(matrix.Size);
        var path = new Stack<(int Row, int Next)>();
        for (var root = 0; root < matrix.Size; root++)
        {
            if (!isSeen[root])
            {
                isSeen[root] = true;
                path.Push((root, 0));
            }

            while (path.TryPop(out var top))
            {
                var successors = matrix.ColumnsOf(top.Row);
                var next = top.Next;
                while (next < successors.Length && isSeen[successors[next]])
                {
                    next++;
                }

                if (next == successors.Length)
                {
                    order.Add(top.Row);
                    continue;
                }

                isSeen[successors[next]] = true;
                path.Push((top.Row, next + 1));
                path.Push((successors[next], 0));
            }
        }

        return [.. order, .. longRows];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Dot(int from, int to, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var k = from; k < to; k++)
        {
            sum += values[k] * x[columns[k]];
        }

        return sum;
    }

    /// <summary>Copies the matrix in the order of elimination, with an entry on every diagonal.</summary>
    private void Load(SparseMatrix matrix, double[] ridge, double[] rowScales, double boost)
    {
        var rank = new int[order.Length];
        for (var row = 0; row < order.Length; row++)
        {
            rank[order[row]] = row;
        }

        var count = 0;
        for (var row = 0; row < order.Length; row++)
        {
            var source = order[row];
            var entries = matrix[source];
            columns[count] = row;
            values[count++] = (rowScales[source] * (matrix.Diagonal(source) + ridge[source])) + boost;
            for (var k = 0; k < entries.Values.Length; k++)
            {
                if (entries.Indices[k] != source)
                {
                    columns[count] = rank[entries.Indices[k]];
                    values[count++] = rowScales[source] * entries.Values[k];
                }
            }

            var rowColumns = columns.AsSpan(starts[row]..count);
            rowColumns.Sort(values.AsSpan(starts[row]..count));
            diagonals[row] = starts[row] + rowColumns.BinarySearch(row);
            starts[row + 1] = count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor()
    {
        var placeOfColumn = new int[order.Length];
        Array.Fill(placeOfColumn, -1);
        for (var row = 0; row < order.Length; row++)
        {
            var first = starts[row];
            for (var k = first; k < starts[row + 1]; k++)
            {
                placeOfColumn[columns[k]] = k;
            }

            for (var k = first; k < diagonals[row]; k++)
            {
                var pivotRow = columns[k];
                var multiple = values[k] /= values[diagonals[pivotRow]];
                for (var j = diagonals[pivotRow] + 1; j < starts[pivotRow + 1]; j++)
                {
                    if (placeOfColumn[columns[j]] is var place && place >= first)
                    {
                        values[place] -= multiple * values[j];
                    }
                }
            }

            if (!(values[diagonals[row]] > SmallestPivot))
            {
                return false;
            }
        }

        return true;
    }
}
