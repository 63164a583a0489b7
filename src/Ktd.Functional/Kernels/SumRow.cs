using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>A vector on its way into a sum. A sparse one marks the entries that it has touched, so that work skips the rest.</summary>
internal sealed class SumRow(int size, bool isSparse)
{
    /// <summary>Up to this length, a plain loop is done before a call to a vector one has begun.</summary>
    private const int Short = 16;

    /// <summary>The most that listing one word of marks can write.</summary>
    private const int WordOfMarks = 66;

    private readonly double[] values = new double[SumMatrix.Pad(size)];
    private readonly ulong[] marks = new ulong[isSparse ? (size + 63) / 64 : 0];
    private readonly double[] gathered = new double[Few(size)];
    private readonly int[] support = new int[Few(size) + WordOfMarks];
    private int supportCount;
    private bool marksChanged;

    public ReadOnlySpan<double> Values => values.AsSpan(0, size);

    /// <summary>The values, and zeros to the end of the last tile.</summary>
    public ReadOnlySpan<double> Padded => values;

    /// <summary>Whether features with this many non-zeros are worth summing by them.</summary>
    public static bool CountsAsSparse(int width, int dimension) => width * 8L <= dimension;

    /// <summary>this += weight·features.</summary>
    public void Add(in FeatureVector features, double weight)
    {
        var added = features.Values;
        if (isSparse)
        {
            for (var k = 0; k < added.Length; k++)
            {
                Add(features.IndexOf(k), weight * added[k]);
            }
        }
        else if (added.Length > Short || features.IsSparse)
        {
            features.AddTo(values, weight);
        }
        else
        {
            var run = values.AsSpan(features.Offset, added.Length);
            for (var k = 0; k < run.Length; k++)
            {
                run[k] += weight * added[k];
            }
        }
    }

    public void AddToLast(double value) => Add(size - 1, value);

    public void Scale(double factor)
    {
        if (factor == 0)
        {
            Clear();
        }
        else if (size <= Short)
        {
            foreach (ref var value in values.AsSpan(0, size))
            {
                value *= factor;
            }
        }
        else if (factor != 1)
        {
            TensorPrimitives.Multiply(Values, factor, values);
        }
    }

    /// <summary>Zeroes what has decayed to nothing, before it turns subnormal and slow.</summary>
    public void DropVanished()
    {
        foreach (ref var entries in MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan()))
        {
            entries &= Vector.GreaterThan<double>(Vector.Abs(entries), new(1e-200));
        }
    }

    public void Load(ReadOnlySpan<double> source)
    {
        Clear();
        for (var i = 0; i < source.Length; i++)
        {
            if (source[i] != 0)
            {
                Add(i, source[i]);
            }
        }
    }

    public void Clear()
    {
        if (IsListed())
        {
            foreach (var i in support.AsSpan(0, supportCount))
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
    public bool HasFew(out FeatureVector few)
    {
        var isListed = IsListed();
        var touched = support.AsSpan(0, isListed ? supportCount : 0);
        for (var k = 0; k < touched.Length; k++)
        {
            gathered[k] = values[touched[k]];
        }

        few = new(gathered.AsSpan(0, touched.Length), touched);
        return isListed;
    }

    /// <summary>Past a seventh of the entries, vectors over all of them beat scalars over those that count.</summary>
    private static int Few(int size) => (size / 7) + 2;

    private bool IsListed()
    {
        if (marksChanged)
        {
            supportCount = supportCount < 0 ? -1 : ListMarks();
            marksChanged = false;
        }

        return isSparse && supportCount >= 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int index, double value)
    {
        values[index] += value;
        if (isSparse)
        {
            marks[index >> 6] |= 1UL << index;
            marksChanged = true;
        }
    }

    /// <summary>Returns how many there are, or −1 for too many.</summary>
    private int ListMarks()
    {
        var (count, first) = (0, 0);
        foreach (var word in marks)
        {
            // Three at a time, whether or not there are so many, which leaves few branches to mispredict.
            var (bits, at) = (word, count);
            do
            {
                var three = support.AsSpan(at, 3);
                three[0] = first + TakeLowest(ref bits);
                three[1] = first + TakeLowest(ref bits);
                three[2] = first + TakeLowest(ref bits);
                at += 3;
            }
            while (bits != 0);

            count += BitOperations.PopCount(word);
            first += 64;
            if (count > gathered.Length)
            {
                return -1;
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeLowest(ref ulong bits)
    {
        var lowest = BitOperations.TrailingZeroCount(bits);
        bits &= bits - 1;
        return lowest;
    }
}
