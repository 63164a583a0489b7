using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// Adds many outer products to a matrix in one pass. The vectors wait in a panel: one tile of every vector, then the
/// next tile of every vector, so that the inner loop reads straight ahead.
/// </summary>
internal abstract class ProductKernel
{
    /// <summary>The most vectors in a panel. Two of its tiles then fit the first-level cache.</summary>
    public const int Depth = 96;

    public static readonly ProductKernel Best =
        Vector512.IsHardwareAccelerated ? new ProductKernel<Lanes512, Vector512<double>>()
        : Vector.IsHardwareAccelerated ? new ProductKernel<LanesNative, Vector<double>>()
        : new ProductKernel<LanesScalar, double>();

    // The extra cache line keeps the tiles of one vector from competing for the same cache set.
    protected const int TileStride = (Depth * SumMatrix.Tile) + 8;

    public static int PanelLength(int size) => SumMatrix.Pad(size) / SumMatrix.Tile * TileStride;

    /// <summary>Writes scale·vector, which is padded to whole tiles, into a slot of the panel.</summary>
    public abstract void Pack(ReadOnlySpan<double> vector, double scale, int slot, Span<double> panel);

    /// <summary>sums += leftₖ·rightₖᵀ for each of the first <paramref name="count"/> slots in turn.</summary>
    public abstract void AddProducts(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int count, SumMatrix sums);
}

internal sealed class ProductKernel<TLanes, TVector> : ProductKernel
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    private const int Tile = SumMatrix.Tile;

    public override void Pack(ReadOnlySpan<double> vector, double scale, int slot, Span<double> panel)
    {
        var scales = TLanes.Broadcast(scale);
        for (var tile = 0; tile < vector.Length / Tile; tile++)
        {
            ref var from = ref Vectors(ref MemoryMarshal.GetReference(vector.Slice(tile * Tile, Tile)));
            ref var to = ref Vectors(ref MemoryMarshal.GetReference(panel.Slice((tile * TileStride) + (slot * Tile), Tile)));
            for (var i = 0; i < Tile / TLanes.Width; i++)
            {
                Unsafe.Add(ref to, i) = TLanes.Multiply(Unsafe.Add(ref from, i), scales);
            }
        }
    }

    public override void AddProducts(ReadOnlySpan<double> left, ReadOnlySpan<double> right, int count, SumMatrix sums)
    {
        for (var top = 0; top < sums.Size; top += Tile)
        {
            ref var lefts = ref MemoryMarshal.GetReference(left.Slice(top / Tile * TileStride, count * Tile));
            var bottom = Math.Min(top + Tile, sums.Size);
            for (var column = 0; column < (sums.IsSymmetric ? bottom : sums.Size); column += 3 * TLanes.Width)
            {
                ref var rights = ref MemoryMarshal.GetReference(right.Slice(column / Tile * TileStride, count * Tile));
                for (var row = top; row < bottom; row += SumMatrix.Band)
                {
                    var band = sums.Rows.AsSpan(row, SumMatrix.Band);
                    AddBlock(ref Unsafe.Add(ref lefts, row - top), ref Unsafe.Add(ref rights, column % Tile), count, band, column);
                }
            }
        }
    }

    /// <summary>Four rows by three vectors, whose twelve sums stay in registers even where there are only sixteen.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void AddBlock(ref double left, ref double right, int count, Span<double[]> rows, int column)
    {
        ref TVector a = ref Vectors(ref rows[0][column]), b = ref Vectors(ref rows[1][column]);
        ref TVector c = ref Vectors(ref rows[2][column]), d = ref Vectors(ref rows[3][column]);
        TVector a0 = a, a1 = Unsafe.Add(ref a, 1), a2 = Unsafe.Add(ref a, 2), b0 = b, b1 = Unsafe.Add(ref b, 1), b2 = Unsafe.Add(ref b, 2);
        TVector c0 = c, c1 = Unsafe.Add(ref c, 1), c2 = Unsafe.Add(ref c, 2), d0 = d, d1 = Unsafe.Add(ref d, 1), d2 = Unsafe.Add(ref d, 2);
        for (nint k = 0, end = (nint)count * Tile; k < end; k += Tile)
        {
            ref var ys = ref Vectors(ref Unsafe.Add(ref right, k));
            ref var xs = ref Unsafe.Add(ref left, k);
            TVector y0 = ys, y1 = Unsafe.Add(ref ys, 1), y2 = Unsafe.Add(ref ys, 2);
            AddMultiple(xs, y0, y1, y2, ref a0, ref a1, ref a2);
            AddMultiple(Unsafe.Add(ref xs, 1), y0, y1, y2, ref b0, ref b1, ref b2);
            AddMultiple(Unsafe.Add(ref xs, 2), y0, y1, y2, ref c0, ref c1, ref c2);
            AddMultiple(Unsafe.Add(ref xs, 3), y0, y1, y2, ref d0, ref d1, ref d2);
        }

        Store(a0, a1, a2, ref a);
        Store(b0, b1, b2, ref b);
        Store(c0, c1, c2, ref c);
        Store(d0, d1, d2, ref d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(double weight, TVector y0, TVector y1, TVector y2, ref TVector s0, ref TVector s1, ref TVector s2)
    {
        var x = TLanes.Broadcast(weight);
        s0 = TLanes.MultiplyAdd(x, y0, s0);
        s1 = TLanes.MultiplyAdd(x, y1, s1);
        s2 = TLanes.MultiplyAdd(x, y2, s2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(TVector s0, TVector s1, TVector s2, ref TVector destination)
    {
        destination = s0;
        Unsafe.Add(ref destination, 1) = s1;
        Unsafe.Add(ref destination, 2) = s2;
    }

    private static ref TVector Vectors(ref double first) => ref Unsafe.As<double, TVector>(ref first);
}
