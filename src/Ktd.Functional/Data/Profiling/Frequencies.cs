using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>How often each distinct value was seen. It stops taking new values at a limit, so that memory stays flat.</summary>
internal sealed class Frequencies<TValue>(int limit = Frequencies<TValue>.DefaultLimit)
    where TValue : notnull
{
    public const int DefaultLimit = 1 << 21;

    private readonly Dictionary<TValue, double> counts = [];

    public bool IsOverflowing { get; private set; }

    public int Distinct => counts.Count;

    /// <summary>Lowers the limit. Values that are already counted stay.</summary>
    public void LimitTo(int most) => limit = Math.Min(limit, most);

    public void Add(TValue value, double count = 1)
    {
        if (counts.Count < limit || counts.ContainsKey(value))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, value, out _) += count;
        }
        else
        {
            IsOverflowing = true;
        }
    }

    public void Add(Frequencies<TValue> other)
    {
        IsOverflowing |= other.IsOverflowing;
        foreach (var (value, count) in other.counts)
        {
            Add(value, count);
        }
    }

    /// <summary>The values that were seen this often. Counts are rounded up, so a weight below 1 still counts as seen.</summary>
    public IEnumerable<TValue> AtLeast(long count) => counts.Where(entry => entry.Value > count - 1).Select(entry => entry.Key);

    /// <summary>Whether all the values were counted, and a tenth of the log or more repeats one that came before.</summary>
    public bool Recur(double transitions) => !IsOverflowing && Distinct <= 0.9 * transitions;

    /// <summary>The smallest minimum count that leaves at most this many values.</summary>
    public int CutoffFor(int most)
    {
        if (counts.Count <= most)
        {
            return 1;
        }

        var firstLeftOut = counts.Values.OrderDescending().ElementAt(most);
        return (int)Math.Min(Math.Ceiling(firstLeftOut) + 1, int.MaxValue);
    }
}
