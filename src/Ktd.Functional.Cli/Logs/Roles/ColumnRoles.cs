namespace Ktd.Functional.Cli;

/// <summary>The columns of one table that play each role.</summary>
/// <param name="Table">The table.</param>
/// <param name="Roles">The same by name, for a model or a later log to remember.</param>
/// <param name="Columns">The columns of each role that has any.</param>
internal sealed record ColumnRoles(Table Table, Roles Roles, IReadOnlyDictionary<Role, int[]> Columns)
{
    /// <summary>Columns that hold names, whatever they look like.</summary>
    public HashSet<int> Text { get; init; } = [];

    public int[] Reserved { get; init; } = [];

    /// <summary>The roles that a flag or a model settled, and not the columns' names.</summary>
    public HashSet<Role> Stated { get; init; } = [];

    /// <summary>Other columns whose names suit an end flag as well as the chosen one's. Each must agree with it in every row.</summary>
    public (Role Role, int Column)[] Rivals { get; init; } = [];

    /// <summary>Columns of text that would be in the state if they had a next-state column, as the others do.</summary>
    public int[] Unpaired { get; init; } = [];

    public IEnumerable<int> Used => Columns.Values.SelectMany(columns => columns).Concat(Reserved).Distinct();

    public IEnumerable<int> Unused => Enumerable.Range(0, Table.Names.Length).Except(Used);

    public int[] this[Role role] => Columns.GetValueOrDefault(role, []);

    public int? Single(Role role) => this[role] is [var column] ? column : null;

    public IEnumerable<string> NamesOf(IEnumerable<int> columns) => columns.Select(column => Table.Names[column]);
}
