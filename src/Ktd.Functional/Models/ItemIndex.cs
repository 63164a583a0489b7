using System.Collections.Frozen;
using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A fixed list of states or actions, and the position of each.</summary>
internal sealed class ItemIndex<TItem>
    where TItem : notnull
{
    private readonly FrozenDictionary<TItem, int> positions;
    private readonly string noun;

    public ItemIndex(IEnumerable<TItem> items, string noun)
    {
        this.noun = noun;
        Items = items.Take(Require.MaxParameters + 1).ToImmutableArray();
        if (Items.Count is 0 or > Require.MaxParameters)
        {
            throw Fail.Setting($"The list of {noun}s must have from 1 to {Require.MaxParameters} entries.");
        }

        var seen = new Dictionary<TItem, int>();
        foreach (var item in Items)
        {
            if (item is null || !seen.TryAdd(item, seen.Count))
            {
                throw Fail.Setting($"Entry {seen.Count} of the {noun}s, '{item}', is missing or repeats an earlier one.");
            }
        }

        positions = seen.ToFrozenDictionary();
    }

    public IReadOnlyList<TItem> Items { get; }

    public int Count => positions.Count;

    public int IndexOf(TItem item) => item is not null && positions.TryGetValue(item, out var position) ? position : throw Unknown(item);

    private KtdException Unknown(TItem? item) =>
        Fail.Input($"The {noun} '{item}' is not one of the model's {noun}s: {Listed(Items.Take(10))}{(Count > 10 ? $" and {Count - 10} more" : "")}.");

    private static string Listed(IEnumerable<TItem> items) => string.Join(", ", items.Select(item => FormattableString.Invariant($"'{item}'")));
}
