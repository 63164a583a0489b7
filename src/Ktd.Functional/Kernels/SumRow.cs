using System.Numerics;
using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>A vector on its way into a sum. A sparse one marks the entries that it has touched, so that work can skip the others.</summary>
internal sealed class SumRow(int size, bool isSparse)
{
    private readonly double[] values = new double[SumMatrix.Pad(size)];
    private readonly ulong[] marks = new ulong[isSparse ? (size + 63) / 64 : 0];

    // Past a seventh of the entries, vectors over all of them beat scalars over those that count.
    private readonly int[] support = new int[(size / 7) + 2];
    private int supportCount;
    private bool marksChanged;

    public ReadOnlySpan<double> Values => values.AsSpan(0, size);

    /// <summary>The values, and zeros to the end of the last tile.</summary>
    public ReadOnlySpan<double> Padded => values;

    /// <summary>this += weight·features.</summary>
    public void Add(FeatureVector features, double weight)
    {
        features.AddTo(values, weight);
        for (var k = 0; isSparse && k < features.Values.Length; k++)
        {
            Mark(features.IndexOf(k));
        }
    }

    public void AddToLast(double value)
    {
        values[size - 1] += value;
        if (isSparse)
        {
            Mark(size - 1);
        }
    }

    public void Scale(double factor)
    {
        if (factor == 0)
        {
            Clear();
        }
        else if (factor != 1)
        {
            TensorPrimitives.Multiply(Values, factor, values);
        }
    }

    /// <summary>Zeroes what has decayed to nothing, before it turns subnormal and slow.</summary>
    public void DropVanished()
    {
        for (var i = 0; i < size; i++)
        {
            values[i] = Math.Abs(values[i]) < 1e-200 ? 0 : values[i];
        }
    }

    public void Load(ReadOnlySpan<double> source)
    {
        Clear();
        source.CopyTo(values);
        for (var i = 0; isSparse && i < source.Length; i++)
        {
            if (source[i] != 0)
            {
                Mark(i);
            }
        }
    }

    public void Clear()
    {
        if (HasFew(out var touched))
        {
            foreach (var i in touched)
            {
                values[i] = 0;
            }
        }
        else
        {
            Array.Clear(values);
        }

        marks.AsSpan().Clear();
        supportCount = 0;
    }

    /// <summary>Whether few entries can be other than zero, and if so which, in rising order.</summary>
    public bool HasFew(out ReadOnlySpan<int> touched)
    {
        if (marksChanged)
        {
            (supportCount, marksChanged) = (supportCount < 0 ? -1 : ListMarks(), false);
        }

        touched = support.AsSpan(0, Math.Max(supportCount, 0));
        return isSparse && supportCount >= 0;
    }

    private void Mark(int index)
    {
        marks[index >> 6] |= 1UL << index;
        marksChanged = true;
    }

    /// <summary>Returns how many there are, or −1 for too many.</summary>
    private int ListMarks()
    {
        var count = 0;
        for (var word = 0; word < marks.Length; word++)
        {
            for (var bits = marks[word]; bits != 0; bits &= bits - 1)
            {
                if (count == support.Length)
                {
                    return -1;
                }

                support[count++] = (word << 6) + BitOperations.TrailingZeroCount(bits);
            }
        }

        return count;
    }
}
