namespace Ktd.Functional.Cli;

/// <summary>One file of a folder, with its columns matched by name to the folder's.</summary>
internal sealed class Part
{
    /// <param name="names">The folder's columns. Those that only this part has are added.</param>
    public Part(Table table, List<Partition> partitions, OrderedDictionary<(string Name, int Repeat), int> names)
    {
        Table = table;
        var repeats = new Dictionary<string, int>();
        foreach (var (column, name) in table.Names.Index())
        {
            repeats[name] = repeats.GetValueOrDefault(name) + 1;
            Columns[Position(names, name, repeats[name])] = column;
        }

        // Some writers keep a partition's column in the file as well.
        foreach (var partition in partitions.Where(partition => !repeats.ContainsKey(partition.Column)))
        {
            Constants[Position(names, partition.Column, 1)] = partition.Value;
        }
    }

    public Table Table { get; }

    /// <summary>The file's own column for each of the folder's that it has.</summary>
    public Dictionary<int, int> Columns { get; } = [];

    /// <summary>The value of each column that the part's path gives.</summary>
    public Dictionary<int, string> Constants { get; } = [];

    public IEnumerable<string> FirstCells(int column) => Columns.TryGetValue(column, out var own)
        ? Table.FirstCells(own)
        : Enumerable.Repeat(Constants.GetValueOrDefault(column, ""), Table.SampleLength);

    private static int Position(OrderedDictionary<(string Name, int Repeat), int> names, string name, int repeat)
    {
        names.TryAdd((name, repeat), names.Count);
        return names[(name, repeat)];
    }
}
