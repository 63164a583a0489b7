using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>For one parent term P and the residuals r, the sums of P·r and of P² in each bin of each column.</summary>
internal sealed class Histograms
{
    private readonly Design design;
    private readonly int width;
    private readonly int[] offsets;
    private readonly Vector128<double>[] sums;
    private readonly double[] parent;

    // By row, the place in the sums of each varying column's bin.
    private readonly int[] cells;

    public Histograms(Design design)
    {
        this.design = design;
        var varying = design.Varying;
        width = varying.Length;
        offsets = new int[design.Columns.Length + 1];
        cells = new int[design.RowCount * width];
        foreach (var (index, column) in design.Columns.Index())
        {
            offsets[index + 1] = offsets[index] + column.BinCount;
        }

        foreach (var (place, index) in varying.Index())
        {
            var bins = design.Columns[index].Bins;
            for (var row = 0; row < bins.Length; row++)
            {
                cells[(row * width) + place] = offsets[index] + bins[row];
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
