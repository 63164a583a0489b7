using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>Sorting and looking up the states of a table, of which there may be millions.</summary>
internal static class StateTable
{
    /// <summary>A fit makes a table's features many times, and indexing a million states takes half a second.</summary>
    private static readonly ConditionalWeakTable<Observation[], Dictionary<LookupKey<Observation>, int>> Indexes = [];

    /// <summary>The place of each state in a table. The result is shared, and must not be changed.</summary>
    public static Dictionary<LookupKey<Observation>, int> PlacesOf(Observation[] table) => Indexes.GetValue(table, Index);

    /// <summary>Sorts the states in place, first by the start of their first text, which needs no comparison of strings.</summary>
    public static Observation[] InOrder(Observation[] states)
    {
        var shared = SharedStart(states);
        var keys = Array.ConvertAll(states, state => state.TextCells is [var text, ..] ? KeyOf(text.AsSpan(shared)) : 0);
        Array.Sort(keys, states);
        for (int start = 0, end = 0; start < states.Length; start = end)
        {
            while (end < states.Length && keys[end] == keys[start])
            {
                end++;
            }

            Array.Sort(states, start, end - start, Observation.Order);
        }

        return states;
    }

    private static Dictionary<LookupKey<Observation>, int> Index(Observation[] table)
    {
        var places = new Dictionary<LookupKey<Observation>, int>(table.Length);
        for (var place = 0; place < table.Length; place++)
        {
            places.Add(new(table[place]), place);
        }

        return places;
    }

    /// <summary>How many characters the first texts of all the states begin with in common.</summary>
    private static int SharedStart(Observation[] states) =>
        states is [{ TextCells: [var first, ..] }, ..] ? states.Min(state => first.AsSpan().CommonPrefixLength(state.TextCells[0])) : 0;

    /// <summary>The first eight characters, a byte each. One that needs more ends the key, so keys keep the texts' order.</summary>
    private static ulong KeyOf(ReadOnlySpan<char> text)
    {
        var key = 0UL;
        for (var i = 0; i < Math.Min(text.Length, 8); i++)
        {
            key |= (ulong)Math.Min((int)text[i], byte.MaxValue) << (56 - (8 * i));
            if (text[i] >= byte.MaxValue)
            {
                break;
            }
        }

        return key;
    }
}
