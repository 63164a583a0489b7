namespace Ktd.Functional.Cli;

/// <summary>Looks for signs that the columns were not given the roles that the user meant.</summary>
internal static class RoleDoubts
{
    /// <summary>Two roles that one column may well have.</summary>
    private static readonly (Role, Role)[] Natural =
    [
        (Role.State, Role.NextState), (Role.State, Role.Reward), (Role.State, Role.Action), (Role.State, Role.Time),
        (Role.State, Role.Tenure), (Role.NextState, Role.Reward), (Role.NextState, Role.Action), (Role.NextState, Role.Time),
        (Role.Action, Role.NextAction),
    ];

    /// <summary>Two roles that one column can have, though seldom on purpose. Any other pair is refused.</summary>
    private static readonly (Role, Role)[] Unusual =
    [
        (Role.State, Role.Episode), (Role.State, Role.Terminated), (Role.State, Role.Truncated), (Role.State, Role.Weight),
        (Role.NextState, Role.Episode), (Role.NextState, Role.Terminated), (Role.Reward, Role.Action), (Role.Reward, Role.Terminated),
    ];

    /// <summary>Refuses a column that cannot have both of its roles.</summary>
    public static void Check(ColumnRoles roles)
    {
        foreach (var (column, first, second) in Shared(roles).Where(shared => !Unusual.Contains((shared.First, shared.Second))))
        {
            var advice = first == Role.Reward ? " To let every row earn the same, pass --step-reward in place of --reward." : "";
            throw new DataException($"{InBothRoles(roles, column, first, second)}{advice}");
        }
    }

    public static IEnumerable<string> Warnings(ColumnRoles roles, Roles given)
    {
        foreach (var (column, first, second) in Shared(roles))
        {
            yield return $"{InBothRoles(roles, column, first, second)} Is that meant?";
        }

        var table = roles.Table;
        if (given[Role.Reward] is ["1"] && table.HasHeader && !table.Names.Contains("1"))
        {
            yield return $"{table.File}: --reward 1 takes the rewards from column 1 ({SafeText.Shorten(table.Names[0])}). " +
                "To let every row earn 1, pass --step-reward 1.";
        }

        var flags = EndFlags(roles).ToList();
        if (flags is not [])
        {
            yield return $"{table.File}: {Listed(roles, flags)} like an end flag, but is not used as one. If it says that nothing " +
                "follows, name it with --terminated; if it says that the record was cut off, with --truncated.";
        }

        if (roles.Unpaired is not [])
        {
            yield return $"{table.File}: there is no next-state column for {SafeText.List(roles.NamesOf(roles.Unpaired))}, so the state " +
                "is the other columns. --state and --next-state list them.";
        }

        if (!roles.Stated.Contains(Role.State) && LikeStates(roles).Except(flags).ToList() is [_, ..] left)
        {
            yield return $"{table.File}: {Listed(roles, left)} like part of the state, but is not used. --state lists the state's columns.";
        }

        foreach (var warning in MissedCounts(roles).Concat(Identifiers(roles)))
        {
            yield return warning;
        }
    }

    private static IEnumerable<(int Column, Role First, Role Second)> Shared(ColumnRoles roles) =>
        from first in Enum.GetValues<Role>()
        from second in Enum.GetValues<Role>()
        where first < second && !Natural.Contains((first, second))
        from column in roles[first].Intersect(roles[second])
        select (column, first, second);

    private static string InBothRoles(ColumnRoles roles, int column, Role first, Role second) =>
        $"{roles.Table.File}: column {column + 1} ({SafeText.Shorten(roles.Table.Names[column])}) " +
        $"is both --{Roles.Word(first)} and --{Roles.Word(second)}.";

    private static string Listed(ColumnRoles roles, List<int> columns) =>
        $"{(columns.Count > 1 ? "each of " : "column ")}{SafeText.List(roles.NamesOf(columns))} looks";

    /// <summary>The columns that have no role, or that are in the state only for want of one.</summary>
    private static IEnumerable<int> Unclaimed(ColumnRoles roles) =>
        roles.Stated.Contains(Role.State) ? roles.Unused : roles.Unused.Concat(roles[Role.State]);

    private static IEnumerable<int> EndFlags(ColumnRoles roles)
    {
        var table = roles.Table;
        var areSettled = roles.Stated.IsSupersetOf([Role.Terminated, Role.Truncated]) || roles.Roles[Role.Terminated] is [Roles.None];
        if (areSettled || roles.Roles.EachRowEnds)
        {
            return [];
        }

        var lacksFlag = roles[Role.Terminated] is [];
        var episodes = ColumnSample.Episodes(roles).ToList();
        return Unclaimed(roles).Except(roles.Rivals.Select(rival => rival.Column)).Where(column =>
            ColumnNames.IsKnownFlag(table.Names[column]) || (lacksFlag && ColumnNames.SuggestsEnding(table.Names[column]))
                ? ColumnSample.HoldsFlags(table, column)
                : lacksFlag && roles.Roles.Ends is null && MarksLastRows(episodes, column));
    }

    /// <summary>Whether the column is set on the last rows of some longer episodes, and nowhere before.</summary>
    private static bool MarksLastRows(List<SampleRow[]> episodes, int column) =>
        episodes.Count(rows => rows.Length > 2 && Cell.Flag(rows[^1][column]) == true) >= 5
        && episodes.TrueForAll(rows => rows.SkipLast(1).All(cells => Cell.Flag(cells[column]) == false));

    private static IEnumerable<int> LikeStates(ColumnRoles roles)
    {
        var table = roles.Table;
        var areEvents = roles.Roles.Timing.Every is not null;
        return roles.Unused.Except(roles.Unpaired).Where(column =>
            !ColumnNames.IsConventional(table.Names[column]) && !ColumnNames.IsBookkeeping(table.Names[column])
            && !ColumnNames.IsIndex(table, column) && ColumnSample.Varies(table, column) && !ColumnSample.SeldomRepeats(table, column)
            && (!areEvents || ColumnSample.HoldsText(table, column)) && table.TryTimes(column) is null);
    }

    /// <summary>Columns whose names say that a row stands for several.</summary>
    private static IEnumerable<string> MissedCounts(ColumnRoles roles)
    {
        var table = roles.Table;
        var isOneSeries = roles[Role.Episode] is [] && roles[Role.NextState] is [];
        foreach (var column in Unclaimed(roles))
        {
            var name = SafeText.Shorten(table.Names[column]);
            if (roles.Roles[Role.Weight] is null && ColumnNames.SuggestsWeight(name) && !roles[Role.State].Contains(column))
            {
                yield return $"{table.File}: column {name} is not used. If a row stands for that many, pass --weight {name}.";
            }

            if (roles.Roles[Role.Tenure] is null && ColumnNames.SuggestsTenure(name) && isOneSeries)
            {
                yield return $"{table.File}: its rows are read as one series. If each is a customer's whole record, pass --tenure {name}.";
            }
        }
    }

    private static IEnumerable<string> Identifiers(ColumnRoles roles)
    {
        var table = roles.Table;
        return
            from column in roles[Role.State]
            where table.Sample.Count >= 200 && table.Sample.DistinctBy(cells => cells[column]).Count() == table.Sample.Count
            where ColumnSample.ListLength(table, column) is null && (roles.Text.Contains(column) || ColumnSample.HoldsText(table, column))
            let name = SafeText.Quote(table.Names[column])
            select $"{table.File}: column {name} differs in each of the first {table.Sample.Count:N0} rows, " +
                "like a time or an identifier. --state chooses the state's columns.";
    }
}
