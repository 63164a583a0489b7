using System.Numerics;

namespace Ktd.Functional;

/// <summary>
/// A sum of sparse vectors with each index once, in the order of first appearance. It takes room and time for its non-zeros only,
/// however long the vectors are.
/// </summary>
internal sealed class SparseSum
{
    private int[] indices = [];
    private double[] values = [];

    /// <summary>A hash table from an index to its position plus one, so that 0 is a free slot.</summary>
    private int[] slots = [];
    private int slotMask;
    private int count;

    public FeatureVector Vector => new(values.AsSpan(0, count), indices.AsSpan(0, count));

    /// <summary>Starts a sum of zero, to which at most this many entries will be added.</summary>
    public void Start(int mostEntries)
    {
        var slotCount = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * Math.Max(mostEntries, 1)));
        if (slots.Length < slotCount)
        {
            slots = new int[slotCount];
            indices = new int[slotCount / 2];
            values = new double[slotCount / 2];
        }

        slots.AsSpan(0, slotCount).Clear();
        slotMask = slotCount - 1;
        count = 0;
    }

    /// <summary>this += weight·vector.</summary>
    public void Add(in FeatureVector vector, double weight)
    {
        for (var k = 0; k < vector.Values.Length; k++)
        {
            if (vector.Values[k] != 0)
            {
                values[PositionOf(vector.IndexOf(k))] += weight * vector.Values[k];
            }
        }
    }

    public double ValueAt(int index) => slots[SlotOf(index)] is > 0 and var place ? values[place - 1] : 0;

    /// <summary>Appends a zero if the index is new.</summary>
    private int PositionOf(int index)
    {
        var slot = SlotOf(index);
        if (slots[slot] == 0)
        {
            indices[count] = index;
            values[count] = 0;
            slots[slot] = ++count;
        }

        return slots[slot] - 1;
    }

    /// <summary>The slot that holds the index, or the free one where it would go.</summary>
    private int SlotOf(int index)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        var slot = (int)(((ulong)index * GoldenRatio) >> 33) & slotMask;
        while (slots[slot] != 0 && indices[slots[slot] - 1] != index)
        {
            slot = (slot + 1) & slotMask;
        }

        return slot;
    }
}
