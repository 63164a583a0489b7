using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>The loops over a batch of networks, one to a lane.</summary>
internal sealed partial class Kernel<TLanes, TVector>
{
    public override void Layer(ReadOnlySpan<double> weights, ReadOnlySpan<double> inputs, int points, Span<double> sums)
    {
        if (points % TLanes.Width != 0)
        {
            Scalar.Layer(weights, inputs, points, sums);
            return;
        }

        int fanIn = inputs.Length / points, units = sums.Length / points, stride = points / TLanes.Width;
        ref var w = ref Vectors(ref MemoryMarshal.GetReference(weights[..((fanIn + 1) * sums.Length)]));
        ref var x = ref Vectors(ref MemoryMarshal.GetReference(inputs));
        ref var y = ref Vectors(ref MemoryMarshal.GetReference(sums));
        for (nint unit = 0; unit < units; unit++)
        {
            for (nint k = 0; k < stride; k++)
            {
                ref var row = ref Unsafe.Add(ref w, (unit * (fanIn + 1) * stride) + k);
                var sum = row;
                for (nint i = 0; i < fanIn * stride; i += stride)
                {
                    sum = TLanes.MultiplyAdd(Unsafe.Add(ref row, i + stride), Unsafe.Add(ref x, i + k), sum);
                }

                Unsafe.Add(ref y, (unit * stride) + k) = sum;
            }
        }
    }
}
