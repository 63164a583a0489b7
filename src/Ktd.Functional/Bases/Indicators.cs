using System.Collections.Frozen;

namespace Ktd.Functional;

/// <summary>Features that are switched on by the values of text columns.</summary>
internal static class Indicators
{
    /// <summary>The parts in order, and then one indicator for each value of each text column.</summary>
    public static Features<Observation> After(Basis basis, params IEnumerable<Features<Observation>> parts)
    {
        var indicators = ColumnsInUse(basis).Select(column => Crossed(basis, [column], Features.Constant<Observation>()));
        return Joined.Of([.. parts, .. indicators]);
    }

    public static IEnumerable<string> Names(Basis basis) => ColumnsInUse(basis).SelectMany(column => Names(basis, column));

    public static IEnumerable<string> Names(Basis basis, int column) =>
        basis.Levels[column].All.Select(level => $"{basis.Schema.TextNames[column]}={level}");

    /// <summary>The text columns in which some value has a parameter.</summary>
    public static IEnumerable<int> ColumnsInUse(Basis basis) =>
        Enumerable.Range(0, basis.Levels.Count).Where(column => basis.Levels[column].Count > 0);

    /// <summary>The place of each value of a text column.</summary>
    public static FrozenDictionary<string, int> Places(Basis basis, int column) =>
        basis.Levels[column].All.Index().ToFrozenDictionary(entry => entry.Item, entry => entry.Index);

    /// <summary>One copy of some dense features for each combination of the columns' values.</summary>
    public static Features<Observation> Crossed(Basis basis, int[] columns, Features<Observation> dense)
    {
        if (columns.Length == 0)
        {
            return dense;
        }

        var places = Array.ConvertAll(columns, column => Places(basis, column));
        var size = dense.ParameterCount;
        var total = places.Aggregate(size, (count, levels) => count * levels.Count);
        return Features.Sparse<Observation>(total, size, (state, indices, values) =>
        {
            var cell = 0;
            for (var i = 0; i < columns.Length; i++)
            {
                if (!places[i].TryGetValue(state.TextCells[columns[i]], out var place))
                {
                    return 0;
                }

                cell = (cell * places[i].Count) + place;
            }

            dense.Write(state, values, default);
            for (var k = 0; k < size; k++)
            {
                indices[k] = (cell * size) + k;
            }

            return size;
        });
    }
}
