using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>Turns columns of a factor into sigma points that lie side by side, one to a lane.</summary>
internal static class SigmaBatch
{
    /// <summary>
    /// Writes a row for each parameter from <paramref name="firstRow"/> on: mean + offsetⱼ·Lⱼ for each column from
    /// <paramref name="firstColumn"/>, and then mean − offsetⱼ·Lⱼ. Both starts and half a row are whole blocks. Columns
    /// without an offset give the mean.
    /// </summary>
    [MethodImpl(Kernel.Steady)]
    public static void Write(
        Triangle unit, ReadOnlySpan<double> mean, ReadOnlySpan<double> offsets, int firstColumn, int firstRow, Span<double> points)
    {
        var half = points.Length / mean.Length / 2;
        Span<double> padded = stackalloc double[half];
        offsets.CopyTo(padded);
        for (var k = 0; k < half; k += Triangle.BlockColumns)
        {
            var top = k < offsets.Length ? Triangle.FirstRow(firstColumn + k) : mean.Length;
            ref var target = ref Unsafe.Add(ref MemoryMarshal.GetReference(points), (firstRow * 2 * half) + k);
            for (var row = firstRow; row < top; row++, target = ref Unsafe.Add(ref target, 2 * half))
            {
                Vector256.Create(mean[row]).StoreUnsafe(ref target);
                Vector256.Create(mean[row]).StoreUnsafe(ref target, (nuint)half);
            }

            ref var block = ref unit.Block(Math.Min((firstColumn + k) / Triangle.BlockColumns, unit.Blocks - 1));
            var scale = Vector256.Create<double>(padded[k..]);
            for (var row = top; row < mean.Length; row++, target = ref Unsafe.Add(ref target, 2 * half))
            {
                ref var entry = ref Unsafe.Add(ref block, Triangle.RowOffset(row - top));
                var stride = Kernel.Width;
                var swing = scale * Vector256.Create(
                    entry, Unsafe.Add(ref entry, stride), Unsafe.Add(ref entry, 2 * stride), Unsafe.Add(ref entry, 3 * stride));
                var centre = Vector256.Create(mean[row]);
                (centre + swing).StoreUnsafe(ref target);
                (centre - swing).StoreUnsafe(ref target, (nuint)half);
            }
        }
    }
}
