using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>Numbers that start on a cache line. A vector that straddles two lines costs two accesses.</summary>
internal struct Aligned
{
    private const int Slack = 7;

    private readonly double[] array;
    private int origin;

    private Aligned(double[] array)
    {
        this.array = array;
        origin = OriginOf(array);
    }

    public readonly Span<double> Span => array.AsSpan(origin, array.Length - Slack);

    /// <summary>Zeros that the collector never moves.</summary>
    public static Aligned Pinned(int length) => new(GC.AllocateArray<double>(length + Slack, pinned: true));

    public static Aligned Zeros(int length) => new(new double[length + Slack]);

    public static Aligned Uninitialised(int length) => new(GC.AllocateUninitializedArray<double>(length + Slack));

    public readonly ref double At(int index) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), origin + index);

    /// <summary>Shifts the numbers back onto a cache line after the collector moved the array. Only its owner may call it.</summary>
    public void Realign()
    {
        var wanted = OriginOf(array);
        if (wanted != origin)
        {
            Span.CopyTo(array.AsSpan(wanted));
            origin = wanted;
        }
    }

    // The address is only a hint: if the array moves, the result is slower and still right.
    private static unsafe int OriginOf(double[] array) =>
        (int)((-(nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array)) & 63) / sizeof(double));
}
