using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// An eligibility trace by its non-zeros, which adds multiples of itself to two vectors. Scaling and adding it are put off until it
/// is read or has faded a thousandfold, so a step costs no more than its own features, however long the episode is.
/// </summary>
internal sealed class SparseTrace(double[] rewards, double[] ends)
{
    /// <summary>Putting work off loses as many digits as the trace fades meanwhile.</summary>
    private const double SmallestScale = 1e-3;

    /// <summary>An entry that has faded to this share of what it was given is lost in the rounding of its own equation.</summary>
    private const double Vanished = 1e-17;

    /// <summary>One more than each feature's place in the lists, or 0.</summary>
    private readonly int[] places = new int[rewards.Length];
    private int[] indices = new int[64];
    private double[] values = new double[64];
    private double[] floors = new double[64];
    private int count;

    // The trace is the values times the scale. The vectors are owed the values times these sums.
    private double scale = 1;
    private double owedRewards;
    private double owedEnds;

    public void Scale(double factor)
    {
        scale *= factor;
        if (scale < SmallestScale)
        {
            Settle();
        }
    }

    /// <summary>this += weight·features.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in FeatureVector features, double weight)
    {
        for (var k = 0; k < features.Values.Length; k++)
        {
            var index = features.IndexOf(k);
            var added = weight * features.Values[k];
            var place = PlaceOf(index);
            values[place] += added / scale;
            floors[place] = Math.Max(floors[place], Vanished * Math.Abs(added));

            // The new part has no claim on what was credited before it came.
            rewards[index] -= added / scale * owedRewards;
            ends[index] -= added / scale * owedEnds;
        }
    }

    /// <summary>rewards += reward·this, and ends += end·this.</summary>
    public void Credit(double reward, double end)
    {
        owedRewards += scale * reward;
        owedEnds += scale * end;
    }

    /// <summary>The trace, until it next changes.</summary>
    public FeatureVector Settled()
    {
        Settle();
        return new(values.AsSpan(0, count), indices.AsSpan(0, count));
    }

    public void Clear() => Scale(0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle()
    {
        var kept = 0;
        for (var place = 0; place < count; place++)
        {
            var (index, value) = (indices[place], values[place]);
            rewards[index] += value * owedRewards;
            ends[index] += value * owedEnds;
            places[index] = 0;
            if (Math.Abs(value * scale) > floors[place])
            {
                indices[kept] = index;
                values[kept] = value * scale;
                floors[kept] = floors[place];
                places[index] = ++kept;
            }
        }

        count = kept;
        scale = 1;
        owedRewards = owedEnds = 0;
    }

    private int PlaceOf(int index)
    {
        if (places[index] == 0)
        {
            if (count == indices.Length)
            {
                Array.Resize(ref indices, 2 * count);
                Array.Resize(ref values, 2 * count);
                Array.Resize(ref floors, 2 * count);
            }

            indices[count] = index;
            values[count] = floors[count] = 0;
            places[index] = ++count;
        }

        return places[index] - 1;
    }
}
