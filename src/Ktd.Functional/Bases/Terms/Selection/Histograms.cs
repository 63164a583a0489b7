using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>For one parent term P and the residuals r, the sums of P·r and of P² in each bin of each column.</summary>
internal sealed class Histograms
{
    private readonly Design design;
    private readonly int[] offsets;
    private readonly Vector128<double>[] sums;
    private readonly double[] parent;

    // By row, the place in the sums of each column's bin.
    private readonly int[] cells;

    public Histograms(Design design)
    {
        this.design = design;
        var width = design.Columns.Length;
        offsets = new int[width + 1];
        cells = new int[design.RowCount * width];
        foreach (var (index, column) in design.Columns.Index())
        {
            offsets[index + 1] = offsets[index] + column.BinCount;
            for (var row = 0; row < design.RowCount; row++)
            {
                cells[(row * width) + index] = offsets[index] + column.Bins[row];
            }
        }

        sums = new Vector128<double>[offsets[^1]];
        parent = new double[design.RowCount];
    }

    /// <summary>The number of rows in which the parent is not zero.</summary>
    public int Support { get; private set; }

    /// <summary>Each bin's ΣP·r and ΣP².</summary>
    public ReadOnlySpan<Vector128<double>> this[int column] => sums.AsSpan(offsets[column]..offsets[column + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Term term, double[] residuals)
    {
        design.Write([new(term)], 0, parent);
        Array.Clear(sums);
        ref var first = ref MemoryMarshal.GetArrayDataReference(sums);
        var width = design.Columns.Length;
        var support = 0;
        for (var row = 0; row < parent.Length; row++)
        {
            var value = parent[row];
            if (value == 0)
            {
                continue;
            }

            support++;
            var pair = Vector128.Create(value * residuals[row], value * value);
            foreach (var cell in cells.AsSpan(row * width, width))
            {
                Unsafe.Add(ref first, (uint)cell) += pair;
            }
        }

        Support = support;
    }
}
