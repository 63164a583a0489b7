using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// Several observations in one pass over a factor. A column needs only itself after the previous observation, so a group of blocks
/// takes them all while it is in the cache. Every number sees the operations of <see cref="Condition"/>, in the same order.
/// </summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    /// <summary>About how many numbers a group of blocks holds: a small part of a second-level cache.</summary>
    private const int GroupLength = 16_000;

    /// <summary>With several blocks in a group, one block's divisions overlap with the next one's.</summary>
    private const int FewestBlocks = 4;

    [MethodImpl(Steady)]
    public override void Absorb(PassRow first, int size, ReadOnlySpan<double> scales, Span<double> targetScales)
    {
        var t = first.Variance;
        for (var column = (size - 1) & -Columns; column >= 0; column -= Columns)
        {
            var slope = Vector256.LoadUnsafe(ref first.SlopeAt(column));
            AbsorbBlock(first, column, Vector256.Create(scales[column..]), slope, ref t).CopyTo(targetScales[column..]);
        }

        first.Variance = t;
    }

    [MethodImpl(Steady)]
    public override void ConditionAll(
        Triangle unit, Span<double> scales, ReadOnlySpan<double> ceilings, double eta, ReadOnlySpan<PassRow> rows, PassRow? following)
    {
        for (var last = unit.Blocks - 1; last >= 0;)
        {
            var height = unit.Rows - Triangle.FirstRow(last * Columns);
            var first = Math.Max(0, last + 1 - Math.Max(GroupLength / (Columns * (height + 64)), FewestBlocks));
            for (var k = 1; k < rows.Length; k++)
            {
                Sweep(unit, first, last, rows[k - 1], rows[k]);
                AbsorbGroup(unit, first, last, rows[k - 1], rows[k], scales, ceilings, eta);
            }

            Sweep(unit, first, last, rows[^1], following);
            last = first - 1;
        }
    }

    /// <summary>Updates a group of blocks for one observation, and writes Lᵀh for the next one as its slope.</summary>
    [MethodImpl(Steady)]
    private static void Sweep(Triangle unit, int first, int last, PassRow row, PassRow? next)
    {
        ref var shares = ref row.SlopeAt(0);
        ref var pulls = ref row.WeightAt(0);
        ref var cross = ref row.CrossAt(0);
        ref var direction = ref next is { IsSparse: false } ? ref next.DirectionAt(0) : ref Unsafe.NullRef<double>();
        ref var products = ref next is null ? ref Unsafe.NullRef<double>() : ref next.SlopeAt(0);
        var rows = unit.Rows;
        for (var block = last; block >= first; block--)
        {
            nint column = block * Columns, top = Triangle.FirstRow(block * Columns);
            var multipliers = Four.BroadcastNegated(ref Unsafe.Add(ref shares, column));
            var weights = Four.Broadcast(ref Unsafe.Add(ref pulls, column));
            ref var entries = ref Vectors(ref unit.Block(block));
            if (Unsafe.IsNullRef(ref direction))
            {
                for (var i = top; i < rows; i += TLanes.Width, entries = ref Unsafe.Add(ref entries, Columns))
                {
                    Eliminate(ref entries, ref entries, ref Vectors(ref Unsafe.Add(ref cross, i)), multipliers, weights);
                }

                continue;
            }

            var dots = default(Four);
            for (var i = top; i < rows; i += TLanes.Width, entries = ref Unsafe.Add(ref entries, Columns))
            {
                TVector sum = Vectors(ref Unsafe.Add(ref cross, i)), x = Vectors(ref Unsafe.Add(ref direction, i));
                dots.V3 = TLanes.MultiplyAdd(Update(ref Unsafe.Add(ref entries, 3), ref sum, multipliers.V3, weights.V3), x, dots.V3);
                dots.V2 = TLanes.MultiplyAdd(Update(ref Unsafe.Add(ref entries, 2), ref sum, multipliers.V2, weights.V2), x, dots.V2);
                dots.V1 = TLanes.MultiplyAdd(Update(ref Unsafe.Add(ref entries, 1), ref sum, multipliers.V1, weights.V1), x, dots.V1);
                dots.V0 = TLanes.MultiplyAdd(Update(ref entries, ref sum, multipliers.V0, weights.V0), x, dots.V0);
                Vectors(ref Unsafe.Add(ref cross, i)) = sum;
            }

            dots.Sums().StoreUnsafe(ref products, (nuint)column);
        }
    }

    /// <summary><see cref="EliminateColumn"/> in place. Returns the new entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Update(ref TVector entries, ref TVector sum, TVector multiplier, TVector weight)
    {
        sum = EliminateColumn(entries, out var updated, sum, multiplier, weight);
        entries = updated;
        return updated;
    }

    /// <summary>The prediction step and the scalar half of the correction, for a group of blocks that has just been swept.</summary>
    [MethodImpl(Steady)]
    private static void AbsorbGroup(
        Triangle unit, int first, int last, PassRow previous, PassRow row, Span<double> scales, ReadOnlySpan<double> ceilings, double eta)
    {
        ref var scale = ref First(scales, unit);
        ref var ceiling = ref First(ceilings, unit);
        Vector256<double> growth = Vector256.Create(eta), decay = Vector256.Create(-eta / (1 + eta));
        var t = row.Variance;
        for (var block = last; block >= first; block--)
        {
            var column = block * Columns;
            var d = Vector256.LoadUnsafe(ref scale, (nuint)column);
            var f = row.Link is { } link ? Vector256.LoadUnsafe(ref previous.SlopeAt(column)) * link : default;
            if (eta > 0)
            {
                // As in Inflate.
                var isFree = Vector256.LessThanOrEqual(d, Vector256.LoadUnsafe(ref ceiling, (nuint)column));
                d = Vector256.MultiplyAddEstimate(isFree & growth, d, d);
                f += (isFree & decay) * f;
            }

            if (row.IsSparse)
            {
                foreach (var (index, weight) in CollectionsMarshal.AsSpan(row.Entries))
                {
                    f = index >= column ? f + (weight * unit.RowOfBlock(index, block)) : f;
                }
            }

            f += row.IsSparse ? default : Vector256.LoadUnsafe(ref row.SlopeAt(column));
            AbsorbBlock(row, column, d, f, ref t).StoreUnsafe(ref scale, (nuint)column);
        }

        row.Variance = t;
    }

    /// <summary>The scalar half of a block's update, with its divisions side by side. Returns the new entries of D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AbsorbBlock(PassRow row, int column, Vector256<double> d, Vector256<double> f, ref double t)
    {
        var weights = d * f;
        var t3 = double.MultiplyAddEstimate(weights[3], f[3], t);
        var t2 = double.MultiplyAddEstimate(weights[2], f[2], t3);
        var t1 = double.MultiplyAddEstimate(weights[1], f[1], t2);
        var before = Vector256.Create(t1, t2, t3, t);
        t = double.MultiplyAddEstimate(weights[0], f[0], t1);
        var after = Vector256.MultiplyAddEstimate(weights, f, before);
        (f * (Vector256<double>.One / before)).StoreUnsafe(ref row.SlopeAt(column));
        weights.StoreUnsafe(ref row.WeightAt(column));
        return Vector256.MultiplyAddEstimate(d, before * (Vector256<double>.One / after), Vector256.Create(LeastScale));
    }
}
