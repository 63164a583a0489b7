using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Ktd.Functional;

/// <summary>The loops over a unit lower triangular factor.</summary>
internal sealed partial class Kernel<TLanes, TVector> : Kernel
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    private const int Columns = Triangle.BlockColumns;

    /// <summary>Added to each new entry of D. It is lost in rounding unless the entry underflowed, which would make P singular.</summary>
    private const double LeastScale = 1e-290;

    [MethodImpl(Steady)]
    public override void Project(Triangle unit, ReadOnlySpan<double> x, int from, int to, Span<double> slope)
    {
        ref var start = ref First(x, unit);
        for (var block = (to - 1) / Columns; block >= 0; block--)
        {
            var top = Triangle.FirstRow(block * Columns);
            var first = Math.Max(top, from & -TLanes.Width);
            ref var entries = ref Unsafe.Add(ref unit.Block(block), (first - top) * Columns);
            var f = slope.Slice(block * Columns, Columns);
            var dots = default(Four);
            var count = (to - first + TLanes.Width - 1) / TLanes.Width;
            dots.AddDots(ref Vectors(ref entries), ref Vectors(ref Unsafe.Add(ref start, first)), count);
            (Vector256.Create<double>(f) + dots.Sums()).CopyTo(f);
        }
    }

    [MethodImpl(Steady)]
    public override double Condition(
        Triangle source, ReadOnlySpan<double> scales, ReadOnlySpan<double> x, Span<double> slope, double residual,
        Triangle target, Span<double> targetScales, Span<double> cross)
    {
        cross.Clear();
        var rows = source.Rows;
        ref var d = ref First(scales, source);
        ref var f = ref First(slope, source);
        ref var nextD = ref First(targetScales, source);
        ref var b = ref First(cross, source);
        ref var xs = ref x.IsEmpty ? ref Unsafe.NullRef<double>() : ref First(x, source);
        var (last, isFresh) = (source.Blocks - 1, target != source);
        var ahead = default(Four);
        if (!x.IsEmpty)
        {
            var top = Triangle.FirstRow(last * Columns);
            ahead.AddDots(ref Vectors(ref source.Block(last)), ref Vectors(ref Unsafe.Add(ref xs, top)), (rows - top) / TLanes.Width);
        }

        double t = residual, inverse = 1 / t;
        for (var block = last; block >= 0; block--)
        {
            nint column = block * Columns, top = Triangle.FirstRow(block * Columns), count = (rows - top) / TLanes.Width;
            Four multipliers, weights;
            Absorb(ahead.V3, column + 3, ref d, ref f, ref nextD, ref t, ref inverse, out multipliers.V3, out weights.V3);
            Absorb(ahead.V2, column + 2, ref d, ref f, ref nextD, ref t, ref inverse, out multipliers.V2, out weights.V2);
            Absorb(ahead.V1, column + 1, ref d, ref f, ref nextD, ref t, ref inverse, out multipliers.V1, out weights.V1);
            Absorb(ahead.V0, column, ref d, ref f, ref nextD, ref t, ref inverse, out multipliers.V0, out weights.V0);
            ref var from = ref Vectors(ref source.Block(block));
            ref var to = ref Vectors(ref target.Block(block));
            ref var sums = ref Vectors(ref Unsafe.Add(ref b, top));
            ahead = default;
            if (x.IsEmpty || block == 0)
            {
                for (nint i = 0; i < count; i++)
                {
                    var at = i * Columns;
                    Eliminate(ref Unsafe.Add(ref from, at), ref Unsafe.Add(ref to, at), ref Unsafe.Add(ref sums, i), multipliers, weights);
                }

                continue;
            }

            // The next block's products ride along, so that fetching it overlaps with the arithmetic on this one.
            nint nextTop = Triangle.FirstRow((block - 1) * Columns), lead = (top - nextTop) / TLanes.Width;
            ref var next = ref Vectors(ref source.Block(block - 1));
            ahead.AddDots(ref next, ref Vectors(ref Unsafe.Add(ref xs, nextTop)), lead);
            next = ref Unsafe.Add(ref next, lead * Columns);
            ref var along = ref Vectors(ref Unsafe.Add(ref xs, top));
            for (nint i = 0; i < count; i++)
            {
                var at = i * Columns;
                if (isFresh)
                {
                    PrefetchPast(ref Unsafe.Add(ref to, at));
                }

                ahead.AddProducts(ref Unsafe.Add(ref next, at), Unsafe.Add(ref along, i));
                Eliminate(ref Unsafe.Add(ref from, at), ref Unsafe.Add(ref to, at), ref Unsafe.Add(ref sums, i), multipliers, weights);
            }
        }

        return t;
    }

    public override double Inflate(
        ReadOnlySpan<double> scales, ReadOnlySpan<double> ceilings, double eta, ReadOnlySpan<double> coupling,
        Span<double> targetScales, Span<double> targetCoupling)
    {
        ReadOnlySpan<TVector> d = Vectors(scales), limits = Vectors(ceilings), l = Vectors(coupling);
        var nextD = MemoryMarshal.Cast<double, TVector>(targetScales);
        var nextL = MemoryMarshal.Cast<double, TVector>(targetCoupling);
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

    /// <summary>The scalar half of one column's update, which gives −fⱼ/t and dⱼfⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Absorb(
        TVector products, nint column, ref double scales, ref double slope, ref double nextScales, ref double t, ref double inverse,
        out TVector multiplier, out TVector weight)
    {
        double d = Unsafe.Add(ref scales, column), f = Unsafe.Add(ref slope, column) + TLanes.Sum(products), before = t;
        Unsafe.Add(ref slope, column) = f * inverse;
        multiplier = TLanes.Broadcast(-(f * inverse));
        weight = TLanes.Broadcast(d * f);
        t = double.MultiplyAddEstimate(d * f, f, t);
        inverse = 1 / t;
        Unsafe.Add(ref nextScales, column) = double.MultiplyAddEstimate(d, before * inverse, LeastScale);
    }

    /// <summary>
    /// The vector half, for one vector of rows in four columns. It finishes each column before it loads the next: with 16
    /// registers, holding all four at once doubles the time of a step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(ref TVector from, ref TVector to, ref TVector sum, in Four multipliers, in Four weights)
    {
        var b = EliminateColumn(Unsafe.Add(ref from, 3), out Unsafe.Add(ref to, 3), sum, multipliers.V3, weights.V3);
        b = EliminateColumn(Unsafe.Add(ref from, 2), out Unsafe.Add(ref to, 2), b, multipliers.V2, weights.V2);
        b = EliminateColumn(Unsafe.Add(ref from, 1), out Unsafe.Add(ref to, 1), b, multipliers.V1, weights.V1);
        sum = EliminateColumn(from, out to, b, multipliers.V0, weights.V0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector EliminateColumn(TVector entries, out TVector to, TVector sum, TVector multiplier, TVector weight)
    {
        to = TLanes.MultiplyAdd(multiplier, sum, entries);
        return TLanes.MultiplyAdd(weight, entries, sum);
    }

    /// <summary>A new triangle is not in the cache, and stores are poorly prefetched. A stray address is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void PrefetchPast(ref TVector entries)
    {
        for (var offset = 0; Sse.IsSupported && offset < Columns * Unsafe.SizeOf<TVector>(); offset += 64)
        {
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref entries) + 4096 + offset);
        }
    }

    private static ref TVector Vectors(ref double first) => ref Unsafe.As<double, TVector>(ref first);

    private static ReadOnlySpan<TVector> Vectors(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, TVector>(values);

    /// <summary>The slice is the bounds check for the unchecked loop that follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(ReadOnlySpan<double> vector, Triangle triangle) =>
        ref MemoryMarshal.GetReference(vector[..triangle.Rows]);

    /// <summary>One vector for each column of a block.</summary>
    private struct Four
    {
        public TVector V0, V1, V2, V3;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Four Broadcast(ref double first) => new()
        {
            V0 = TLanes.Broadcast(first),
            V1 = TLanes.Broadcast(Unsafe.Add(ref first, 1)),
            V2 = TLanes.Broadcast(Unsafe.Add(ref first, 2)),
            V3 = TLanes.Broadcast(Unsafe.Add(ref first, 3)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Four BroadcastNegated(ref double first) => new()
        {
            V0 = TLanes.Broadcast(-first),
            V1 = TLanes.Broadcast(-Unsafe.Add(ref first, 1)),
            V2 = TLanes.Broadcast(-Unsafe.Add(ref first, 2)),
            V3 = TLanes.Broadcast(-Unsafe.Add(ref first, 3)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<double> Sums() => TLanes.Sums(V0, V1, V2, V3);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddProducts(ref TVector entries, TVector x)
        {
            V0 = TLanes.MultiplyAdd(entries, x, V0);
            V1 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, 1), x, V1);
            V2 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, 2), x, V2);
            V3 = TLanes.MultiplyAdd(Unsafe.Add(ref entries, 3), x, V3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddDots(ref TVector entries, ref TVector x, nint count)
        {
            for (nint i = 0; i < count; i++)
            {
                AddProducts(ref Unsafe.Add(ref entries, i * Columns), Unsafe.Add(ref x, i));
            }
        }
    }
}
