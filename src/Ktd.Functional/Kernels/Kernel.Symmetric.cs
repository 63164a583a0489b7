using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>The loops over a symmetric matrix.</summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    [MethodImpl(Steady)]
    public override void MultiplySymmetric(Triangle symmetric, ReadOnlySpan<double> x, Span<double> product)
    {
        for (var block = symmetric.Blocks - 1; block >= 0; block--)
        {
            var column = block * Columns;
            var top = Triangle.FirstRow(column);
            TVector x0 = TLanes.Broadcast(x[column]), x1 = TLanes.Broadcast(x[column + 1]);
            TVector x2 = TLanes.Broadcast(x[column + 2]), x3 = TLanes.Broadcast(x[column + 3]);
            TVector s0 = default, s1 = default, s2 = default, s3 = default;
            ref var entries = ref Vectors(ref symmetric.Block(block));
            ref var xs = ref Vectors(ref Unsafe.Add(ref First(x, symmetric), top));
            ref var ys = ref Vectors(ref Unsafe.Add(ref First(product, symmetric), top));
            for (nint i = 0, count = (symmetric.Rows - top) / TLanes.Width; i < count; i++)
            {
                TVector e0 = Unsafe.Add(ref entries, i * Columns), e1 = Unsafe.Add(ref entries, (i * Columns) + 1);
                TVector e2 = Unsafe.Add(ref entries, (i * Columns) + 2), e3 = Unsafe.Add(ref entries, (i * Columns) + 3);
                var y = TLanes.MultiplyAdd(e1, x1, TLanes.MultiplyAdd(e0, x0, Unsafe.Add(ref ys, i)));
                Unsafe.Add(ref ys, i) = TLanes.MultiplyAdd(e3, x3, TLanes.MultiplyAdd(e2, x2, y));

                // Below the diagonal tile an entry also stands for its mirror image.
                if (i >= Triangle.Tile / TLanes.Width)
                {
                    var below = Unsafe.Add(ref xs, i);
                    s0 = TLanes.MultiplyAdd(e0, below, s0);
                    s1 = TLanes.MultiplyAdd(e1, below, s1);
                    s2 = TLanes.MultiplyAdd(e2, below, s2);
                    s3 = TLanes.MultiplyAdd(e3, below, s3);
                }
            }

            product[column] += TLanes.Sum(s0);
            product[column + 1] += TLanes.Sum(s1);
            product[column + 2] += TLanes.Sum(s2);
            product[column + 3] += TLanes.Sum(s3);
        }
    }

    [MethodImpl(Steady)]
    public override void AddOuterProduct(
        Triangle source, double scale, double sign, ReadOnlySpan<double> u, int firstColumn, Triangle target)
    {
        var scales = TLanes.Broadcast(scale);
        for (var block = source.Blocks - 1; block >= firstColumn / Columns; block--)
        {
            var column = block * Columns;
            var top = Triangle.FirstRow(column);
            TVector u0 = TLanes.Broadcast(sign * u[column]), u1 = TLanes.Broadcast(sign * u[column + 1]);
            TVector u2 = TLanes.Broadcast(sign * u[column + 2]), u3 = TLanes.Broadcast(sign * u[column + 3]);
            ref var from = ref Vectors(ref source.Block(block));
            ref var to = ref Vectors(ref target.Block(block));
            ref var us = ref Vectors(ref Unsafe.Add(ref First(u, source), top));
            for (nint i = 0, count = (source.Rows - top) / TLanes.Width; i < count; i++)
            {
                var rows = Unsafe.Add(ref us, i);
                AddProduct(ref from, ref to, i * Columns, scales, rows, u0);
                AddProduct(ref from, ref to, (i * Columns) + 1, scales, rows, u1);
                AddProduct(ref from, ref to, (i * Columns) + 2, scales, rows, u2);
                AddProduct(ref from, ref to, (i * Columns) + 3, scales, rows, u3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct(ref TVector from, ref TVector to, nint index, TVector scale, TVector x, TVector y) =>
        Unsafe.Add(ref to, index) = TLanes.MultiplyAdd(x, y, TLanes.Multiply(scale, Unsafe.Add(ref from, index)));
}
