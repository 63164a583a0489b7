using System.IO.Enumeration;

namespace Ktd.Functional.Cli;

/// <summary>Finds a table's columns by name, position, range or pattern.</summary>
internal sealed class ColumnFinder(Table table)
{
    private readonly ILookup<string, int> byName = table.Names.Index().ToLookup(name => name.Item, name => name.Index);
    private readonly ILookup<string, int> byKey = table.Names.Index().ToLookup(name => Heading.Key(name.Item), name => name.Index);

    /// <summary>For a message about a column that is not there.</summary>
    public string Inventory => table.HasHeader
        ? $"Its columns are {SafeText.List(table.Names)}."
        : $"It has no header, so its columns go by position, from 1 to {table.Names.Length}.";

    public IEnumerable<int> WithKey(string key) => byKey[key];

    /// <summary>The column with this name; failing that, the one that differs only in letter case and word breaks.</summary>
    public int? Named(string name, string flag) => Only(byName.Contains(name) ? byName[name] : byKey[Heading.Key(name)], flag);

    public int? Only(IEnumerable<int> candidates, string flag) => candidates.ToList() switch
    {
        [] => null,
        [var column] => column,
        [var first, var second, ..] => throw new DataException(
            $"{table.File}: columns {Cited(first)} and {Cited(second)} could each be meant. " +
            $"Choose by position, as in --{flag} {first + 1}."),
    };

    /// <summary>The columns that a flag's values stand for, in the order given.</summary>
    public int[] Select(IEnumerable<string> values, string flag) =>
        [.. values.Select(Labels.Normalise).SelectMany(Items).SelectMany(item => Select(item, flag))];

    /// <summary>The one column that a flag's value stands for.</summary>
    public int One(string value, string flag) => Select([value], flag) is [var column]
        ? column
        : throw new UsageException($"--{flag} takes one column, but {SafeText.Quote(value)} stands for several.");

    private string[] Items(string value) => byName.Contains(value) ? [value] : value.Split(',', StringSplitOptions.TrimEntries);

    private string Cited(int column) => $"{column + 1} ({SafeText.Shorten(table.Names[column])})";

    /// <summary>A position from 1, or 0 if the text is none.</summary>
    private int Position(string text) =>
        int.TryParse(text, out var position) && position >= 1 && position <= table.Names.Length ? position : 0;

    private int[] Select(string item, string flag)
    {
        var columns = Enumerable.Range(0, table.Names.Length);
        int[] found = (byName.Contains(item), Array.ConvertAll(item.Split('-'), Position)) switch
        {
            (false, [> 0 and var position]) => [position - 1],
            (false, [> 0 and var first, var last]) when last >= first => [.. Enumerable.Range(first - 1, last - first + 1)],
            _ when Named(item, flag) is { } column => [column],
            _ => [.. columns.Where(column => FileSystemName.MatchesSimpleExpression(item, table.Names[column]))],
        };
        return found is not []
            ? found
            : throw new DataException($"{table.File} has no column {SafeText.Quote(item)} for --{flag}. {Inventory}");
    }
}
