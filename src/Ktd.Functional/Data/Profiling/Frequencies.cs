using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>How often each distinct value was seen. It stops taking new values at a limit, so that memory stays flat.</summary>
internal sealed class Frequencies<TValue>(int limit = Frequencies<TValue>.DefaultLimit)
    where TValue : notnull
{
    public const int DefaultLimit = 1 << 21;

    private Dictionary<LookupKey<TValue>, double> counts = [];

    public bool IsOverflowing { get; private set; }

    public int Distinct => counts.Count;

    /// <summary>Lowers the limit. Values that are already counted stay.</summary>
    public void LimitTo(int most) => limit = Math.Min(limit, most);

    public void Add(TValue value, double count = 1)
    {
        var key = new LookupKey<TValue>(value);
        if (counts.Count < limit || counts.ContainsKey(key))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _) += count;
        }
        else
        {
            IsOverflowing = true;
        }
    }

    /// <summary>Takes the other's counts over. It must not be used afterwards.</summary>
    public void Add(Frequencies<TValue> other)
    {
        IsOverflowing |= other.IsOverflowing;
        if (counts.Count == 0 && other.counts.Count <= limit)
        {
            counts = other.counts;
            return;
        }

        foreach (var (key, count) in other.counts)
        {
            Add(key.Value, count);
        }
    }

    /// <summary>The counts of what each value converts to.</summary>
    public Frequencies<TResult> Map<TResult>(Func<TValue, TResult> convert)
        where TResult : notnull
    {
        var converted = new Frequencies<TResult> { IsOverflowing = IsOverflowing };
        converted.counts.EnsureCapacity(counts.Count);
        foreach (var (key, count) in counts)
        {
            converted.Add(convert(key.Value), count);
        }

        return converted;
    }

    /// <summary>The values that were seen this often. Counts are rounded up, so a weight below 1 still counts as seen.</summary>
    public IEnumerable<TValue> AtLeast(long count) =>
        counts.Where(entry => entry.Value > count - 1).Select(entry => entry.Key.Value);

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
