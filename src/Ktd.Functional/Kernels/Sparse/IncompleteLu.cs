using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// Gaussian elimination that lets each row gain only so many entries, and drops the smallest of the rest (Saad's ILUT). Where none
/// need be dropped, as along a chain, the factors are exact.
/// </summary>
internal sealed class IncompleteLu
{
    /// <summary>A pivot below this share of its diagonal entry would make the factors unstable.</summary>
    private const double SmallestPivot = 1e-12;

    /// <summary>From here on the pivots are taken to be the diagonal itself, so that factoring always ends.</summary>
    private const double HeaviestDiagonal = 1e3;

    /// <summary>The row of the matrix that each row of the factors stands for.</summary>
    private readonly int[] order;

    /// <summary>Below the diagonal, which is all ones.</summary>
    private readonly Factor lower;

    /// <summary>Above the diagonal, which is the pivots.</summary>
    private readonly Factor upper;
    private readonly double[] pivots;

    /// <summary>Factors a matrix whose rows are scaled to have ones on the diagonal.</summary>
    /// <param name="matrix">The entries off the diagonal, before scaling.</param>
    /// <param name="rowScales">What each row is multiplied by.</param>
    /// <param name="order">The order of elimination.</param>
    /// <param name="fill">How many entries a row of each factor may gain.</param>
    public IncompleteLu(SparseMatrix matrix, double[] rowScales, int[] order, int fill)
    {
        this.order = order;
        lower = new(matrix.Size);
        upper = new(matrix.Size);
        pivots = new double[matrix.Size];
        var rank = new int[matrix.Size];
        for (var row = 0; row < order.Length; row++)
        {
            rank[order[row]] = row;
        }

        // Overlapping features can lose a pivot. A heavier diagonal keeps it, at the price of a looser approximation.
        var boost = 0.0;
        while (!TryFactor(matrix, rowScales, rank, fill, 1 + boost))
        {
            boost = Math.Max(4 * boost, 0.01);
        }
    }

    /// <summary>solution = (L·U)⁻¹·x. The scratch space is as long as x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> x, Span<double> scratch, Span<double> solution)
    {
        for (var row = 0; row < order.Length; row++)
        {
            scratch[row] = x[order[row]] - lower[row].Dot(scratch);
        }

        for (var row = order.Length - 1; row >= 0; row--)
        {
            scratch[row] = (scratch[row] - upper[row].Dot(scratch)) / pivots[row];
            solution[order[row]] = scratch[row];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(SparseMatrix matrix, double[] rowScales, int[] rank, int fill, double diagonal)
    {
        lower.Clear();
        upper.Clear();
        var work = new WorkRow(matrix.Size);
        for (var row = 0; row < order.Length; row++)
        {
            var entries = matrix[order[row]];
            work.Start(row, diagonal);
            for (var k = 0; k < entries.Values.Length; k++)
            {
                if (entries.Indices[k] != order[row])
                {
                    work.Add(rank[entries.Indices[k]], rowScales[order[row]] * entries.Values[k]);
                }
            }

            var roomAfter = work.CountAfter + fill;
            Eliminate(work, row, work.CountBefore + fill);
            work.KeepLargest(roomAfter, upper);
            upper.EndRow(row);
            pivots[row] = diagonal < HeaviestDiagonal ? work.Pivot : diagonal;
            if (!(pivots[row] > SmallestPivot))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(WorkRow work, int row, int room)
    {
        while (work.TakeFirst(room) is var (column, value))
        {
            var multiple = value / pivots[column];
            var pivotRow = upper[column];
            lower.Add(column, multiple);
            room--;
            for (var k = 0; k < pivotRow.Values.Length; k++)
            {
                work.Add(pivotRow.Indices[k], -multiple * pivotRow.Values[k]);
            }
        }

        lower.EndRow(row);
    }

    /// <summary>One triangle, which grows a row at a time.</summary>
    private sealed class Factor(int size)
    {
        private readonly int[] starts = new int[size + 1];
        private readonly List<int> columns = [];
        private readonly List<double> values = [];

        public FeatureVector this[int row]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                var entries = starts[row]..starts[row + 1];
                return new(CollectionsMarshal.AsSpan(values)[entries], CollectionsMarshal.AsSpan(columns)[entries]);
            }
        }

        public void Add(int column, double value)
        {
            columns.Add(column);
            values.Add(value);
        }

        public void EndRow(int row) => starts[row + 1] = columns.Count;

        public void Clear()
        {
            Array.Clear(starts);
            columns.Clear();
            values.Clear();
        }
    }

    /// <summary>The row that is being eliminated, spread out so that any of its entries can be reached at once.</summary>
    private sealed class WorkRow(int size)
    {
        /// <summary>How many large entries may be eliminated once the room is used up.</summary>
        private const int Overdraft = 30;

        private readonly double[] values = new double[size];

        /// <summary>One more than the last row that had an entry in each column.</summary>
        private readonly int[] lastUse = new int[size];
        private readonly PriorityQueue<int, int> before = new();
        private readonly List<int> after = [];
        private int row;

        public int CountBefore => before.Count;

        public int CountAfter => after.Count;

        public double Pivot => values[row];

        public void Start(int index, double diagonal)
        {
            row = index;
            values[row] = diagonal;
            lastUse[row] = row + 1;
            after.Clear();
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int column, double value)
        {
            if (lastUse[column] == row + 1)
            {
                values[column] += value;
                return;
            }

            lastUse[column] = row + 1;
            values[column] = value;
            if (column < row)
            {
                before.Enqueue(column, column);
            }
            else
            {
                after.Add(column);
            }
        }

        /// <summary>The first entry left of the diagonal that is worth eliminating. Where room is short, it must be large.</summary>
        public (int Column, double Value)? TakeFirst(int room)
        {
            while (before.TryDequeue(out var column, out _))
            {
                var least = room > before.Count ? 1e-10 : 0.03;
                if (Math.Abs(values[column]) > least && room > -Overdraft)
                {
                    return (column, values[column]);
                }
            }

            return null;
        }

        public void KeepLargest(int room, Factor destination)
        {
            if (after.Count > room)
            {
                after.Sort((left, right) => Math.Abs(values[right]).CompareTo(Math.Abs(values[left])));
            }

            foreach (var column in CollectionsMarshal.AsSpan(after)[..Math.Min(room, after.Count)])
            {
                destination.Add(column, values[column]);
            }
        }
    }
}
