using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>The loops over a batch of networks, one to a lane.</summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    [MethodImpl(Steady)]
    public override void Layer(ReadOnlySpan<double> weights, ReadOnlySpan<double> inputs, int points, bool tanh, Span<double> outputs)
    {
        if (points % TLanes.Width != 0)
        {
            Scalar.Layer(weights, inputs, points, tanh, outputs);
            return;
        }

        nint stride = points / TLanes.Width, length = inputs.Length / TLanes.Width, count = outputs.Length / TLanes.Width;
        ref var w = ref Vectors(ref MemoryMarshal.GetReference(weights[..((inputs.Length + points) * (outputs.Length / points))]));
        ref var x = ref Vectors(ref MemoryMarshal.GetReference(inputs));
        ref var y = ref Vectors(ref MemoryMarshal.GetReference(outputs));
        for (nint unit = 0, row = 0; unit < count; unit += stride, row += length + stride)
        {
            for (nint k = 0; k < stride; k++)
            {
                var sum = Unsafe.Add(ref w, row + k);
                ref var rest = ref Unsafe.Add(ref w, row + stride);
                for (var i = k; i < length; i += stride)
                {
                    sum = TLanes.MultiplyAdd(Unsafe.Add(ref rest, i), Unsafe.Add(ref x, i), sum);
                }

                Unsafe.Add(ref y, unit + k) = sum;
            }
        }

        for (nint i = 0; tanh && i < count; i++)
        {
            Unsafe.Add(ref y, i) = Tanh(Unsafe.Add(ref y, i));
        }
    }

    /// <summary>
    /// The [9/8] Padé approximant at x/4, doubled twice by tanh 2y = 2t/(1 + t²) with t kept as a fraction. It is good to
    /// a few units in the last place, with one division and no exponential. Past 20, tanh rounds to 1.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Tanh(TVector x)
    {
        var y = TLanes.Multiply(TLanes.Clamp(x, TLanes.Broadcast(-20), TLanes.Broadcast(20)), TLanes.Broadcast(0.25));
        var square = TLanes.Multiply(y, y);
        var p = TLanes.Multiply(y, Quartic(square, 1, 990, 135135, 4729725, 34459425));
        var q = Quartic(square, 45, 13860, 945945, 16216200, 34459425);
        var p2 = TLanes.Multiply(TLanes.Add(p, p), q);
        var q2 = TLanes.MultiplyAdd(p, p, TLanes.Multiply(q, q));
        return TLanes.Divide(TLanes.Multiply(TLanes.Add(p2, p2), q2), TLanes.MultiplyAdd(p2, p2, TLanes.Multiply(q2, q2)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Quartic(TVector x, double a, double b, double c, double d, double e)
    {
        var sum = TLanes.MultiplyAdd(TLanes.Broadcast(a), x, TLanes.Broadcast(b));
        sum = TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(c));
        sum = TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(d));
        return TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(e));
    }
}
