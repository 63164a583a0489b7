using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>The loops that detect a badly conditioned covariance, and that keep its digits.</summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    [MethodImpl(Steady)]
    public override double LargestWeightedSquare(Triangle triangle, int column, ReadOnlySpan<double> weights)
    {
        ref var entries = ref Unsafe.Add(ref Vectors(ref triangle.Block(column / Columns)), column % Columns);
        var rowWeights = Vectors(weights[Triangle.FirstRow(column)..triangle.Rows]);
        TVector largest = default;
        for (var i = 0; i < rowWeights.Length; i++)
        {
            var entry = Unsafe.Add(ref entries, i * Columns);
            largest = TLanes.Max(largest, TLanes.Multiply(TLanes.Multiply(entry, rowWeights[i]), entry));
        }

        return TLanes.Max(largest);
    }

    [MethodImpl(Steady)]
    public override void Orthogonalise(Triangle triangle, int column, ReadOnlySpan<double> weights, Span<double> x)
    {
        ref var entries = ref Unsafe.Add(ref Vectors(ref triangle.Block(column / Columns)), column % Columns);
        var stored = Triangle.FirstRow(column)..triangle.Rows;
        var rowWeights = Vectors(weights[stored]);
        var xs = MemoryMarshal.Cast<double, TVector>(x[stored]);
        TVector overlap = default, squaredLength = default;
        for (var i = 0; i < xs.Length; i++)
        {
            var entry = Unsafe.Add(ref entries, i * Columns);
            var weighted = TLanes.Multiply(entry, rowWeights[i]);
            overlap = TLanes.MultiplyAdd(weighted, xs[i], overlap);
            squaredLength = TLanes.MultiplyAdd(weighted, entry, squaredLength);
        }

        var share = TLanes.Broadcast(-TLanes.Sum(overlap) / TLanes.Sum(squaredLength));
        for (var i = 0; i < xs.Length; i++)
        {
            xs[i] = TLanes.MultiplyAdd(share, Unsafe.Add(ref entries, i * Columns), xs[i]);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
