using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>The loops that detect a badly conditioned covariance, and that keep its digits.</summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    [MethodImpl(Steady)]
    public override void Unproject(Triangle unit, ReadOnlySpan<double> slope, Span<double> x, Span<double> magnitudes)
    {
        x.Clear();
        for (var column = unit.Size - 1; column >= 0; column--)
        {
            var top = Triangle.FirstRow(column);
            ref var entries = ref Unsafe.Add(ref Vectors(ref unit.Block(column / Columns)), column % Columns);
            var solved = Vectors(x[top..unit.Rows]);
            TVector sum = default, magnitude = default;
            for (var i = 0; i < solved.Length; i++)
            {
                var term = TLanes.Multiply(Unsafe.Add(ref entries, i * Columns), solved[i]);
                sum = TLanes.Add(sum, term);
                magnitude = TLanes.Add(magnitude, TLanes.Abs(term));
            }

            x[column] = slope[column] - TLanes.Sum(sum);
            magnitudes[column] = Math.Abs(x[column]) + TLanes.Sum(magnitude);
        }
    }

    [MethodImpl(Steady)]
    public override void Diagonal(Triangle unit, ReadOnlySpan<double> scales, Span<double> diagonal)
    {
        diagonal.Clear();
        for (var column = unit.Size - 1; column >= 0; column--)
        {
            ref var entries = ref Unsafe.Add(ref Vectors(ref unit.Block(column / Columns)), column % Columns);
            var sums = MemoryMarshal.Cast<double, TVector>(diagonal[Triangle.FirstRow(column)..unit.Rows]);
            var scale = TLanes.Broadcast(scales[column]);
            for (var i = 0; i < sums.Length; i++)
            {
                var entry = Unsafe.Add(ref entries, i * Columns);
                sums[i] = TLanes.MultiplyAdd(TLanes.Multiply(entry, scale), entry, sums[i]);
            }
        }
    }

    [MethodImpl(Steady)]
    public override double Largest(ReadOnlySpan<double> values)
    {
        TVector largest = default;
        foreach (var vector in Vectors(values))
        {
            largest = TLanes.Max(largest, TLanes.Abs(vector));
        }

        return TLanes.Max(largest);
    }

    [MethodImpl(Steady)]
    public override void Exchange(Span<double> x, Span<double> y, double xGain, double yGain)
    {
        Span<TVector> xs = MemoryMarshal.Cast<double, TVector>(x), ys = MemoryMarshal.Cast<double, TVector>(y);
        TVector xGains = TLanes.Broadcast(xGain), yGains = TLanes.Broadcast(yGain);
        for (var i = 0; i < xs.Length; i++)
        {
            var before = xs[i];
            xs[i] = TLanes.MultiplyAdd(xGains, ys[i], before);
            ys[i] = TLanes.MultiplyAdd(yGains, before, ys[i]);
        }

        for (var i = xs.Length * TLanes.Width; i < x.Length; i++)
        {
            var before = x[i];
            x[i] = double.MultiplyAddEstimate(xGain, y[i], before);
            y[i] = double.MultiplyAddEstimate(yGain, before, y[i]);
        }
    }
}
