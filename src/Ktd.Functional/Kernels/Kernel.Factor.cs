using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>The loops over a unit lower triangular factor.</summary>
internal sealed partial class Kernel<TLanes, TVector> : Kernel
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    private const int Columns = Triangle.BlockColumns;

    public override void Project(Triangle unit, ReadOnlySpan<double> x, int from, int to, Span<double> slope)
    {
        ref var start = ref First(x, unit);
        for (var block = (to - 1) / Columns; block >= 0; block--)
        {
            var top = Triangle.FirstRow(block * Columns);
            var first = Math.Max(top, from & -TLanes.Width);
            ref var entries = ref Unsafe.Add(ref unit.Block(block), (first - top) * Columns);
            var f = slope.Slice(block * Columns, Columns);
            Dots(ref entries, ref Unsafe.Add(ref start, first), to - first, out var f0, out var f1, out var f2, out var f3);
            f[0] += f0;
            f[1] += f1;
            f[2] += f2;
            f[3] += f3;
        }
    }

    public override double Condition(
        Triangle source, ReadOnlySpan<double> scales, ReadOnlySpan<double> x, Span<double> slope, double residual,
        Triangle target, Span<double> targetScales, Span<double> cross)
    {
        cross.Clear();
        var t = residual;
        var inverse = 1 / t;
        for (var block = source.Blocks - 1; block >= 0; block--)
        {
            var column = block * Columns;
            var top = Triangle.FirstRow(column);
            var rows = source.Rows - top;
            ref var entries = ref source.Block(block);
            var f = slope.Slice(column, Columns);
            double f0 = 0, f1 = 0, f2 = 0, f3 = 0;
            if (!x.IsEmpty)
            {
                Dots(ref entries, ref Unsafe.Add(ref First(x, source), top), rows, out f0, out f1, out f2, out f3);
            }

            var d = scales.Slice(column, Columns);
            var next = targetScales.Slice(column, Columns);
            var v3 = Absorb(f3, d[3], ref f[3], ref next[3], ref t, ref inverse);
            var v2 = Absorb(f2, d[2], ref f[2], ref next[2], ref t, ref inverse);
            var v1 = Absorb(f1, d[1], ref f[1], ref next[1], ref t, ref inverse);
            var v0 = Absorb(f0, d[0], ref f[0], ref next[0], ref t, ref inverse);
            TVector k0 = TLanes.Broadcast(-f[0]), k1 = TLanes.Broadcast(-f[1]), k2 = TLanes.Broadcast(-f[2]), k3 = TLanes.Broadcast(-f[3]);
            TVector w0 = TLanes.Broadcast(v0), w1 = TLanes.Broadcast(v1), w2 = TLanes.Broadcast(v2), w3 = TLanes.Broadcast(v3);

            ref var from = ref Vectors(ref entries);
            ref var to = ref Vectors(ref target.Block(block));
            ref var sums = ref Vectors(ref Unsafe.Add(ref First(cross, source), top));
            for (nint i = 0, count = rows / TLanes.Width; i < count; i++)
            {
                var b = Unsafe.Add(ref sums, i);
                Eliminate(ref from, ref to, (i * Columns) + 3, k3, w3, ref b);
                Eliminate(ref from, ref to, (i * Columns) + 2, k2, w2, ref b);
                Eliminate(ref from, ref to, (i * Columns) + 1, k1, w1, ref b);
                Eliminate(ref from, ref to, i * Columns, k0, w0, ref b);
                Unsafe.Add(ref sums, i) = b;
            }
        }

        return t;
    }

    public override double Inflate(
        ReadOnlySpan<double> scales, ReadOnlySpan<double> ceilings, double eta, ReadOnlySpan<double> coupling,
        Span<double> targetScales, Span<double> targetCoupling)
    {
        ReadOnlySpan<TVector> d = Vectors(scales), limits = Vectors(ceilings), l = Vectors(coupling);
        Span<TVector> nextD = MemoryMarshal.Cast<double, TVector>(targetScales), nextL = MemoryMarshal.Cast<double, TVector>(targetCoupling);
        TVector growth = TLanes.Broadcast(eta), decay = TLanes.Broadcast(-eta / (1 + eta)), change = default;
        for (var i = 0; i < d.Length; i++)
        {
            nextD[i] = TLanes.MultiplyAdd(TLanes.WhereAtMost(d[i], limits[i], growth), d[i], d[i]);
            if (!l.IsEmpty)
            {
                var drop = TLanes.Multiply(TLanes.WhereAtMost(d[i], limits[i], decay), l[i]);
                change = TLanes.MultiplyAdd(TLanes.Multiply(d[i], l[i]), drop, change);
                nextL[i] = TLanes.Add(l[i], drop);
            }
        }

        return -TLanes.Sum(change);
    }

    /// <summary>The scalar half of one column's update. Returns dⱼfⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Absorb(double projection, double scale, ref double slope, ref double nextScale, ref double t, ref double inverse)
    {
        var f = slope + projection;
        var v = scale * f;
        var before = t;
        slope = f * inverse;
        t = double.MultiplyAddEstimate(v, f, t);
        inverse = 1 / t;

        // The addend is lost in rounding unless the product underflowed, which would make P singular.
        nextScale = double.MultiplyAddEstimate(scale, before * inverse, 1e-290);
        return v;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(ref TVector from, ref TVector to, nint index, TVector multiplier, TVector weight, ref TVector b)
    {
        var entries = Unsafe.Add(ref from, index);
        Unsafe.Add(ref to, index) = TLanes.MultiplyAdd(multiplier, b, entries);
        b = TLanes.MultiplyAdd(weight, entries, b);
    }

    /// <summary>The products of a block's four columns with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Dots(ref double block, ref double x, int rows, out double f0, out double f1, out double f2, out double f3)
    {
        TVector s0 = default, s1 = default, s2 = default, s3 = default;
        ref var entries = ref Vectors(ref block);
        for (nint i = 0, count = (rows + TLanes.Width - 1) / TLanes.Width; i < count; i++)
        {
            var xs = Unsafe.Add(ref Vectors(ref x), i);
            s0 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, i * Columns), xs, s0);
            s1 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, (i * Columns) + 1), xs, s1);
            s2 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, (i * Columns) + 2), xs, s2);
            s3 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, (i * Columns) + 3), xs, s3);
        }

        f0 = TLanes.Sum(s0);
        f1 = TLanes.Sum(s1);
        f2 = TLanes.Sum(s2);
        f3 = TLanes.Sum(s3);
    }

    private static ref TVector Vectors(ref double first) => ref Unsafe.As<double, TVector>(ref first);

    private static ReadOnlySpan<TVector> Vectors(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, TVector>(values);

    /// <summary>The slice is the bounds check for the unchecked loop that follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(ReadOnlySpan<double> vector, Triangle triangle) => ref MemoryMarshal.GetReference(vector[..triangle.Rows]);
}
