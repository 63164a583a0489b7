using System.Collections;

namespace Ktd.Functional;

/// <summary>A sequence whose first item has been looked at. Its first reading goes on from there, so no item is lost.</summary>
internal sealed class Peeked<TItem> : IEnumerable<TItem>
    where TItem : struct
{
    private readonly IEnumerable<TItem> source;
    private IEnumerator<TItem>? begun;

    public Peeked(IEnumerable<TItem> source)
    {
        this.source = source;
        var items = source.GetEnumerator();
        if (items.MoveNext())
        {
            First = items.Current;
            begun = items;
        }
        else
        {
            items.Dispose();
        }
    }

    public TItem? First { get; }

    public IEnumerator<TItem> GetEnumerator() => Interlocked.Exchange(ref begun, null) is { } items ? GoOn(items) : source.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static IEnumerator<TItem> GoOn(IEnumerator<TItem> items)
    {
        using (items)
        {
            do
            {
                yield return items.Current;
            }
            while (items.MoveNext());
        }
    }
}
