using System.Collections.Frozen;
using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>A fixed list of states or actions, and the position of each.</summary>
internal sealed class ItemIndex<TItem>
    where TItem : notnull
{
    private readonly FrozenDictionary<TItem, int> positions;
    private readonly string noun;

    // A dictionary cannot hold null, which is how F# represents None.
    private readonly int? positionOfNull;

    public ItemIndex(IEnumerable<TItem> items, string noun)
    {
        this.noun = noun;
        Items = items.Take(ModelSize.Max + 1).ToImmutableArray();
        if (Items.Count is 0 or > ModelSize.Max)
        {
            throw Fail.Setting($"The list of {noun}s must have from 1 to {ModelSize.Max} entries.");
        }

        var seen = new Dictionary<TItem, int>();
        foreach (var (position, item) in Items.Index())
        {
            var isNew = item is null ? NullValue<TItem>.IsValid && positionOfNull is null : seen.TryAdd(item, position);
            if (!isNew)
            {
                throw Fail.Setting($"Entry {position} of the {noun}s, {Quoted(item)}, is missing or repeats an earlier one.");
            }

            if (item is null)
            {
                positionOfNull = position;
            }
        }

        positions = seen.ToFrozenDictionary();
        Count = Items.Count;
    }

    public IReadOnlyList<TItem> Items { get; }

    public int Count { get; }

    public int IndexOf(TItem item)
    {
        if (item is null)
        {
            return positionOfNull ?? throw Unknown(item);
        }

        return positions.TryGetValue(item, out var position) ? position : throw Unknown(item);
    }

    private static string Quoted(TItem? item) => item is null ? $"'{NullValue<TItem>.Name}'" : FormattableString.Invariant($"'{item}'");

    private KtdException Unknown(TItem? item)
    {
        const int Shown = 10;
        var listed = string.Join(", ", Items.Take(Shown).Select(Quoted));
        var rest = Count > Shown ? $" and {Count - Shown} more" : "";
        return Fail.Input($"The {noun} {Quoted(item)} is not one of the model's {noun}s: {listed}{rest}.");
    }
}
