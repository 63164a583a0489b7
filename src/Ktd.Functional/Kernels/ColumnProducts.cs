using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>The inner products of short columns that lie one after another in memory.</summary>
internal static unsafe class ColumnProducts
{
    /// <summary>Columns are taken this many at a time, so the block must have room for a whole number of such bands.</summary>
    public const int Band = 4;

    /// <summary>Adds the product of columns i and j to products[i][j], for each wanted i and each j ≤ i.</summary>
    /// <param name="block">The columns.</param>
    /// <param name="length">The length of a column: a multiple of 8.</param>
    /// <param name="first">The first column whose products are wanted.</param>
    /// <param name="products">A row for each column.</param>
    public static void Add(ReadOnlySpan<double> block, int length, int first, double[][] products)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(block.Length, (products.Length + Band - 1) * length);
        fixed (double* columns = block)
        {
            if (Vector512.IsHardwareAccelerated)
            {
                Add<Lanes512, Vector512<double>>(columns, length, first, products);
            }
            else
            {
                Add<LanesNative, Vector<double>>(columns, length, first, products);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<TLanes, TVector>(double* columns, int length, int first, double[][] products)
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        const int Across = 3;
        var tile = stackalloc double[Band * Across];
        for (var top = first; top < products.Length; top += Band)
        {
            var bottom = Math.Min(top + Band, products.Length);
            for (var left = 0; left < bottom; left += Across)
            {
                Tile<TLanes, TVector>(columns + (top * length), columns + (left * length), length, tile);
                for (var i = top; i < bottom; i++)
                {
                    for (var j = left; j < left + Across && j <= i; j++)
                    {
                        products[i][j] += tile[((i - top) * Across) + j - left];
                    }
                }
            }
        }
    }

    /// <summary>The twelve products of four columns with three others, which with their operands fill sixteen registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile<TLanes, TVector>(double* four, double* three, int length, double* tile)
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        TVector a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        TVector c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        nint stride = length;
        for (nint i = 0; i < stride; i += TLanes.Width)
        {
            var x = Unsafe.ReadUnaligned<TVector>(three + i);
            var y = Unsafe.ReadUnaligned<TVector>(three + stride + i);
            var z = Unsafe.ReadUnaligned<TVector>(three + (2 * stride) + i);
            var a = Unsafe.ReadUnaligned<TVector>(four + i);
            a0 = TLanes.MultiplyAdd(a, x, a0);
            a1 = TLanes.MultiplyAdd(a, y, a1);
            a2 = TLanes.MultiplyAdd(a, z, a2);
            var b = Unsafe.ReadUnaligned<TVector>(four + stride + i);
            b0 = TLanes.MultiplyAdd(b, x, b0);
            b1 = TLanes.MultiplyAdd(b, y, b1);
            b2 = TLanes.MultiplyAdd(b, z, b2);
            var c = Unsafe.ReadUnaligned<TVector>(four + (2 * stride) + i);
            c0 = TLanes.MultiplyAdd(c, x, c0);
            c1 = TLanes.MultiplyAdd(c, y, c1);
            c2 = TLanes.MultiplyAdd(c, z, c2);
            var d = Unsafe.ReadUnaligned<TVector>(four + (3 * stride) + i);
            d0 = TLanes.MultiplyAdd(d, x, d0);
            d1 = TLanes.MultiplyAdd(d, y, d1);
            d2 = TLanes.MultiplyAdd(d, z, d2);
        }

        (tile[0], tile[1], tile[2]) = (TLanes.Sum(a0), TLanes.Sum(a1), TLanes.Sum(a2));
        (tile[3], tile[4], tile[5]) = (TLanes.Sum(b0), TLanes.Sum(b1), TLanes.Sum(b2));
        (tile[6], tile[7], tile[8]) = (TLanes.Sum(c0), TLanes.Sum(c1), TLanes.Sum(c2));
        (tile[9], tile[10], tile[11]) = (TLanes.Sum(d0), TLanes.Sum(d1), TLanes.Sum(d2));
    }
}
