using System.Collections.Immutable;

namespace Ktd.Functional.Cli;

/// <summary>Finds the columns of each role. A flag decides first, then what a model remembers, then the column's name.</summary>
internal sealed class RoleFinder
{
    /// <summary>The roles that do not depend on any other.</summary>
    private static readonly Role[] Simple =
        [Role.Action, Role.NextAction, Role.Episode, Role.Terminated, Role.Truncated, Role.Tenure, Role.Weight];

    private readonly Table table;
    private readonly ColumnFinder finder;
    private readonly Roles given;
    private readonly Roles remembered;
    private readonly int[] reserved;
    private readonly Dictionary<Role, int[]> found = [];
    private readonly HashSet<Role> stated = [];
    private readonly List<(Role, int)> rivals = [];
    private int[] unpaired = [];

    private RoleFinder(Table table, Roles given, Roles remembered)
    {
        this.table = table;
        this.given = given;
        this.remembered = remembered;
        finder = new(table);
        reserved = finder.Select(given.Reserved, "policy or --propensity");
    }

    private TimeLength? Per => given.Timing.Per ?? remembered.Timing.Per;

    private TimeLength? Every => given.Timing.Every ?? remembered.Timing.Every;

    private double? StepReward => given.StepReward ?? (given[Role.Reward] is null ? remembered.StepReward : null);

    /// <summary>Every role of a log.</summary>
    /// <param name="learns">Whether the rows are to become transitions. If not, only events need rewards.</param>
    public static ColumnRoles OfLog(Table table, Roles given, Roles remembered, bool learns = true)
    {
        var roles = new RoleFinder(table, given, remembered);
        roles.FindReward(isNeeded: learns || roles.Every is not null);
        foreach (var role in Simple)
        {
            roles.Find(role);
        }

        roles.FindTime();
        roles.FindState();

        // Where time sets the steps, only the next row can say when the next state came.
        var isPaced = roles.Per is not null || roles.Every is not null || roles.found[Role.Tenure] is not [];
        roles.found[Role.NextState] = isPaced || !learns ? [] : roles.Given(Role.NextState) ?? roles.NextState();
        return roles.Result();
    }

    /// <summary>The state, and perhaps the action, of rows to predict.</summary>
    public static ColumnRoles OfStates(Table table, Roles given, Roles remembered, bool withActions)
    {
        var roles = new RoleFinder(table, given, remembered);
        if (withActions)
        {
            roles.Find(Role.Action);
        }

        roles.FindState();
        return roles.Result();
    }

    private ColumnRoles Result()
    {
        OrderAsRemembered();
        var names = found
            .Where(role => role.Value is not [] || IsRefused(role.Key) || role.Key == Role.State)
            .ToImmutableDictionary(role => role.Key, role => NamesOf(role.Value).DefaultIfEmpty(Roles.None).ToArray());
        var roles = new Roles(names)
        {
            Ends = given.Ends ?? remembered.Ends,
            EachRowEnds = given.EachRowEnds && found[Role.Episode] is [] && found[Role.Terminated] is [],
            StepReward = StepReward,
            Dates = given.Dates ?? remembered.Dates,
            Timing = remembered.Timing with { Per = Per, Every = Every },
            Until = given.Until,
        };
        return new(table, roles, found)
        {
            Text = [.. finder.Select(given.Text, "text")],
            Reserved = reserved,
            Stated = stated,
            Rivals = [.. rivals],
            Unpaired = unpaired,
        };
    }

    private IEnumerable<string> NamesOf(int[] columns) => columns.Select(column => table.Names[column]);

    private bool IsRefused(Role role)
    {
        var isOptional = role != Role.State || Every is not null;
        return isOptional && (given[role] ?? remembered[role]) is [Roles.None] && finder.Named(Roles.None, "") is null;
    }

    private int[]? Given(Role role)
    {
        if (IsRefused(role))
        {
            return [];
        }

        return given[role] is { } values ? finder.Select(values, Roles.Word(role)) : null;
    }

    private int[]? Remembered(Role role)
    {
        var columns = remembered[role]?.Select(name => finder.Named(name, Roles.Word(role))).ToList();
        return columns is null || columns.Contains(null) ? null : [.. columns.OfType<int>()];
    }

    private int[]? Stated(Role role)
    {
        var columns = Given(role) ?? Remembered(role);
        if (columns is not null)
        {
            stated.Add(role);
        }

        return columns;
    }

    private void Find(Role role)
    {
        var columns = Stated(role) ?? ByName(role);
        found[role] = columns.Length <= 1 || role is Role.Episode or Role.Time
            ? columns
            : throw new UsageException($"--{Roles.Word(role)} takes one column, but {columns.Length} are given.");
    }

    private int[] ByName(Role role)
    {
        // One column may be both the state and the reward, but a column that was given another role is no action or flag.
        var taken = given.Columns.Keys.Where(other => other != role).SelectMany(other => Given(other) ?? []).ToHashSet();
        var named = ColumnNames.Of(role).SelectMany(finder.WithKey);
        var candidates = named.Where(column => role == Role.Reward || !taken.Contains(column)).ToList();
        if (role is Role.Terminated or Role.Truncated && candidates is [var preferred, .. var others])
        {
            rivals.AddRange(others.Select(column => (role, column)));
            return [preferred];
        }

        return finder.Only(candidates, Roles.Word(role)) is { } only ? [only] : [];
    }

    private void FindReward(bool isNeeded)
    {
        if (StepReward is not null)
        {
            return;
        }

        Find(Role.Reward);
        if (isNeeded && found[Role.Reward] is [])
        {
            throw new DataException(
                $"{table.File} has no reward column. Name it with --reward, or let every row earn X with --step-reward X. " +
                finder.Inventory);
        }
    }

    private void FindTime()
    {
        Find(Role.Time);
        if (found[Role.Time] is [] && (Per ?? Every) is not null)
        {
            var flag = Per is null ? "--every" : "--per";
            var free = Enumerable.Range(0, table.Names.Length).Except(found.Values.SelectMany(columns => columns));
            found[Role.Time] = free.Where(column => table.TryTimes(column) is not null).ToArray() is [var only] && !IsRefused(Role.Time)
                ? [only]
                : throw new DataException(
                    $"{table.File}: {flag} needs each row's time. Name its column with --time. {finder.Inventory}");
        }
    }

    private void FindState()
    {
        var state = Stated(Role.State);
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
                $"{table.File}: the state has two columns called {SafeText.Quote(twice)}. " +
                "List each once with --state, by position if need be.");
        }

        found[Role.State] = state is not [] || Every is not null
            ? state
            : throw new DataException($"{table.File} has no state column. Name it with --state. {finder.Inventory}");
    }

    private int[] StateByName()
    {
        var taken = found.Values.SelectMany(columns => columns).Concat(Given(Role.NextState) ?? []).Concat(reserved);
        var free = Enumerable.Range(0, table.Names.Length).Except(taken).ToArray();
        var named = Array.FindAll(free, column => ColumnNames.IsState(table.Names[column]));

        // The other columns of a list of events describe the events, such as an order's number, and not who had them.
        if (named is not [] || Every is not null)
        {
            return named;
        }

        // The chance of the logged action would give that action away.
        var hasActions = found.GetValueOrDefault(Role.Action) is [_];
        free = Array.FindAll(free, column => !(hasActions && ColumnNames.IsPropensity(table.Names[column])));
        var nextKeys = table.Names.SelectMany(ColumnNames.NextKeys).ToHashSet();
        return Array.FindAll(free, column =>
            !ColumnNames.IsConventional(table.Names[column]) && !nextKeys.Contains(Heading.Key(table.Names[column]))
            && !ColumnNames.IsIndex(table, column) && !ColumnSample.IsBlank(table, column));
    }

    private int[] NextState()
    {
        if (given[Role.State] is null && Remembered(Role.NextState) is { } known)
        {
            return known;
        }

        var state = found[Role.State];
        var twins = state.ToDictionary(column => column, TwinOf);
        if (twins.Values.All(twin => twin is null))
        {
            // Such as obs with next_state: the names do not pair up, but the roles are plain. Another column's twin is left to it.
            var spokenFor = table.Names.SelectMany(ColumnNames.NextKeys).ToHashSet();
            return [.. Enumerable.Range(0, table.Names.Length).Except(state).Where(column =>
                ColumnNames.IsNextState(table.Names[column]) && !spokenFor.Contains(Heading.Key(table.Names[column])))];
        }

        unpaired = Array.FindAll(state, column => twins[column] is null);
        var mayBeLeftOut = !stated.Contains(Role.State) && Array.TrueForAll(unpaired, column => ColumnSample.MayBeRemarks(table, column));
        if (unpaired is not [] && !mayBeLeftOut)
        {
            throw new DataException(
                $"{table.File}: there is no next-state column for {SafeText.List(NamesOf(unpaired))}, " +
                "but there is for other state columns. List them all with --next-state (a column that does not change stands for " +
                "itself), choose fewer with --state, or pass --next-state none.");
        }

        found[Role.State] = [.. state.Except(unpaired)];
        return [.. state.Select(column => twins[column]).OfType<int>()];
    }

    private int? TwinOf(int column) => finder.Only(ColumnNames.NextKeys(table.Names[column]).SelectMany(finder.WithKey), "next-state");

    // Flags may list a model's own columns in another order.
    private void OrderAsRemembered()
    {
        var state = found[Role.State];
        if (Remembered(Role.State) is not { } known || !known.Order().SequenceEqual(state.Order()))
        {
            return;
        }

        found[Role.State] = known;
        if (found.TryGetValue(Role.NextState, out var next) && next.Length == state.Length)
        {
            found[Role.NextState] = Array.ConvertAll(known, column => next[Array.IndexOf(state, column)]);
        }
    }
}
