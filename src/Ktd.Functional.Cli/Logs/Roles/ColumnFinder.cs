using System.IO.Enumeration;

namespace Ktd.Functional.Cli;

/// <summary>Finds a table's columns by name, position, range or pattern.</summary>
internal sealed class ColumnFinder(Table table)
{
    private readonly ILookup<string, int> byName = table.Names.Index().ToLookup(name => name.Item, name => name.Index);
    private readonly ILookup<string, int> byKey = table.Names.Index().ToLookup(name => ColumnNames.Key(name.Item), name => name.Index);

    /// <summary>For a message about a column that is not there.</summary>
    public string Inventory => table.HasHeader
        ? $"Its columns are {SafeText.List(table.Names)}."
        : $"It has no header, so its columns go by position, from 1 to {table.Names.Length}.";

    public IEnumerable<int> WithKey(string key) => byKey[key];

    /// <summary>The column with this name; failing that, the one that differs only in letter case and word breaks.</summary>
    public int? Named(string name, string flag) => Only(byName.Contains(name) ? byName[name] : byKey[ColumnNames.Key(name)], flag);

    public int? Only(IEnumerable<int> candidates, string flag) => candidates.ToList() switch
    {
        [] => null,
        [var column] => column,
        var several => throw new DataException(
            $"{table.File}: columns {string.Join(" and ", several.Take(2).Select(column => $"{column + 1} ({SafeText.Shorten(table.Names[column])})"))} " +
            $"could each be meant. Choose by position, as in --{flag} {several[0] + 1}."),
    };

    /// <summary>The columns that a flag's values stand for, in the order given.</summary>
    public int[] Select(IEnumerable<string> values, string flag) =>
        [.. values.Select(Labels.Normalise).SelectMany(value => byName.Contains(value) ? [value] : value.Split(',', StringSplitOptions.TrimEntries))
            .SelectMany(item => Select(item, flag))];

    private int[] Select(string item, string flag)
    {
        var bounds =
            item.Split('-').Select(bound => int.TryParse(bound, out var position) && position >= 1 && position <= table.Names.Length ? position : 0);
        int[] found = (byName.Contains(item), bounds.ToArray()) switch
        {
            (false, [> 0 and var position]) => [position - 1],
            (false, [> 0 and var first, var last]) when last >= first => [.. Enumerable.Range(first - 1, last - first + 1)],
            _ when Named(item, flag) is { } column => [column],
            _ => [.. Enumerable.Range(0, table.Names.Length).Where(column => FileSystemName.MatchesSimpleExpression(item, table.Names[column]))],
        };
        return found.Length > 0 ? found : throw new DataException($"{table.File} has no column {SafeText.Quote(item)} for --{flag}. {Inventory}");
    }
}
