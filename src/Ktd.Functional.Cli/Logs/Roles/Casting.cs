using System.Collections.Immutable;

namespace Ktd.Functional.Cli;

/// <summary>The columns of one table that play each role. A flag decides first, then what a model remembers, then the column's name.</summary>
internal sealed class Casting
{
    private readonly Table table;
    private readonly ColumnFinder finder;
    private readonly Roles given;
    private readonly Roles remembered;
    private readonly Dictionary<Role, int[]> cast = [];

    private Casting(Table table, Roles given, Roles remembered)
    {
        (this.table, finder, this.given, this.remembered) = (table, new(table), given, remembered);
        Text = [.. finder.Select(given.Text, "text")];
    }

    public HashSet<int> Text { get; }

    /// <summary>The names of the columns, for a model to remember.</summary>
    public Roles Roles => new(cast
        .Where(role => role.Value.Length > 0 || IsRefused(role.Key))
        .ToImmutableDictionary(role => role.Key, role => role.Value.Length > 0 ? Array.ConvertAll(role.Value, column => table.Names[column]) : [Roles.None]))
    {
        Ends = given.Ends ?? remembered.Ends,
    };

    public int[] this[Role role] => cast.GetValueOrDefault(role, []);

    public int? Single(Role role) => this[role] is [var column] ? column : null;

    /// <summary>Every role of a log.</summary>
    public static Casting OfLog(Table table, Roles given, Roles remembered)
    {
        var casting = new Casting(table, given, remembered);
        casting.CastSingle(Role.Reward, ColumnNames.Reward);
        if (casting.Single(Role.Reward) is null)
        {
            throw new DataException($"{table.File} has no reward column. Name it with --reward. {casting.finder.Inventory}");
        }

        casting.CastSingle(Role.Action, ColumnNames.Action);
        casting.CastSingle(Role.NextAction, ColumnNames.NextAction);
        casting.CastSingle(Role.Episode, ColumnNames.Episode);
        casting.CastSingle(Role.Terminated, ColumnNames.Terminated);
        casting.CastSingle(Role.Truncated, ColumnNames.Truncated);
        casting.CastState();
        casting.cast[Role.NextState] = casting.Given(Role.NextState) ?? casting.NextState();
        casting.OrderAsRemembered();
        return casting;
    }

    /// <summary>The state, and perhaps the action, of rows to predict.</summary>
    public static Casting OfStates(Table table, Roles given, Roles remembered, bool withActions)
    {
        var casting = new Casting(table, given, remembered);
        if (withActions)
        {
            casting.CastSingle(Role.Action, ColumnNames.Action);
        }

        casting.CastState();
        casting.OrderAsRemembered();
        return casting;
    }

    private bool IsRefused(Role role) =>
        (given[role] ?? remembered[role]) is [Roles.None] && role != Role.State && finder.Named(Roles.None, "") is null;

    private int[]? Given(Role role) => IsRefused(role) ? [] : given[role] is { } values ? finder.Select(values, Roles.Word(role)) : null;

    private int[]? Remembered(Role role)
    {
        var found = remembered[role]?.Select(name => finder.Named(name, Roles.Word(role))).ToList();
        return found is null || found.Contains(null) ? null : [.. found.Select(column => column!.Value)];
    }

    private void CastSingle(Role role, string[] keys)
    {
        var columns = Given(role) ?? Remembered(role);
        if (columns is null)
        {
            var taken = given.Columns.Keys.Where(other => other != role).SelectMany(other => Given(other)!).ToHashSet();

            // One column may be both the state and the reward, but a column that was given another role is no action or flag.
            var named = keys.Select(key => finder.WithKey(key).Where(column => role == Role.Reward || !taken.Contains(column)).ToList());
            var candidates =
                role is Role.Terminated or Role.Truncated ? named.FirstOrDefault(found => found.Count > 0) ?? [] : named.SelectMany(found => found);
            columns = finder.Only(candidates, Roles.Word(role)) is { } column ? [column] : [];
        }

        cast[role] = columns.Length <= 1 ? columns : throw new UsageException($"--{Roles.Word(role)} takes one column, but {columns.Length} are given.");
    }

    private void CastState()
    {
        var state = Given(Role.State) ?? Remembered(Role.State);
        if (state is null && remembered[Role.State] is { } names)
        {
            var missing = names.Where(name => finder.Named(name, "state") is null);
            throw new DataException(
                $"{table.File} lacks the state column {SafeText.List(missing)}. {finder.Inventory} " +
                $"If they go by other names, list the columns for {SafeText.List(names)} with --state.");
        }

        state ??= StateByName();
        if (state.CountBy(column => table.Names[column]).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new DataException(
                $"{table.File}: the state has two columns called {SafeText.Quote(twice)}. List each once with --state, by position if need be.");
        }

        cast[Role.State] = state.Length > 0 ? state : throw new DataException($"{table.File} has no state column. Name it with --state. {finder.Inventory}");
    }

    private int[] StateByName()
    {
        var taken = cast.Values.SelectMany(columns => columns).Concat(Given(Role.NextState) ?? []).ToHashSet();
        var free = Enumerable.Range(0, table.Names.Length).Where(column => !taken.Contains(column)).ToList();
        if (free.FindAll(column => ColumnNames.IsState(table.Names[column])) is [_, ..] named)
        {
            return [.. named];
        }

        var nextKeys = table.Names.SelectMany(ColumnNames.NextKeys).ToHashSet();
        return [.. free.Where(column =>
            !ColumnNames.IsConventional(table.Names[column]) && !nextKeys.Contains(ColumnNames.Key(table.Names[column]))
            && !ColumnNames.IsIndex(table, column))];
    }

    private int[] NextState()
    {
        var state = cast[Role.State];
        if (given[Role.State] is null && Remembered(Role.NextState) is { } known)
        {
            return known;
        }

        var paired = Array.ConvertAll(state, column => finder.Only(ColumnNames.NextKeys(table.Names[column]).SelectMany(finder.WithKey), "next-state"));
        if (!paired.Contains(null))
        {
            return Array.ConvertAll(paired, column => column!.Value);
        }

        if (Array.Exists(paired, column => column is not null))
        {
            var unpaired = state.Where((_, i) => paired[i] is null).Select(column => table.Names[column]);
            throw new DataException(
                $"{table.File}: there is no next-state column for {SafeText.List(unpaired)}, but there is for other state columns. " +
                "List them all with --next-state (a column that does not change stands for itself), or pass --next-state none.");
        }

        // Such as obs with next_state: the names do not pair up, but the roles are plain. A column that pairs with another is that one's.
        var spokenFor = table.Names.SelectMany(ColumnNames.NextKeys).ToHashSet();
        return [.. Enumerable.Range(0, table.Names.Length)
            .Where(column => ColumnNames.IsNextState(table.Names[column])
                && !spokenFor.Contains(ColumnNames.Key(table.Names[column])) && !state.Contains(column))];
    }

    // Flags may list a model's own columns in another order.
    private void OrderAsRemembered()
    {
        var (state, next) = (this[Role.State], this[Role.NextState]);
        if (Remembered(Role.State) is { } known && known.Order().SequenceEqual(state.Order()))
        {
            cast[Role.State] = known;
            cast[Role.NextState] = next.Length == state.Length ? Array.ConvertAll(known, column => next[Array.IndexOf(state, column)]) : next;
        }
    }
}
