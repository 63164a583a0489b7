namespace Ktd.Functional.Cli;

/// <summary>A column that looks like the rows' times, though no flag says so. It is read to see whether they are in order.</summary>
/// <param name="Column">The column.</param>
/// <param name="Dates">Its reader if it holds dates, and null if it holds numbers.</param>
internal sealed record WatchedTime(int Column, TimeReader? Dates)
{
    /// <summary>The likeliest column: dates before numbers, and then by name. One that never changes in an episode is no time.</summary>
    public static WatchedTime? Find(ColumnRoles roles)
    {
        if (roles.Roles[Role.Time] is not null || roles[Role.Tenure] is not [] || roles.Roles.EachRowEnds)
        {
            return null;
        }

        var table = roles.Table;
        var longer = ColumnSample.Episodes(roles).Where(rows => rows.Length > 1).ToList();
        var candidates =
            from column in roles.Unused.Concat(roles[Role.State])
            where longer is [] || longer.Exists(rows => Array.Exists(rows, cells => cells[column] != rows[0][column]))
            let dates = DatesIn(table, column)
            let isNamed = ColumnNames.SuggestsTime(table.Names[column])
            where dates is not null || isNamed
            orderby dates is null, !isNamed
            select new WatchedTime(column, dates);
        return candidates.FirstOrDefault();
    }

    /// <summary>NaN where the cell cannot be read, which is no fault in a column that has no role.</summary>
    public double Read(CellReader cells)
    {
        if (Dates is not null)
        {
            return Dates.TryRead(cells[Column], out var moment) ? moment.Value : double.NaN;
        }

        return Number.TryPlain(cells[Column], '.', out var number) ? number : double.NaN;
    }

    // Dates that leave open whether the day or the month comes first are nearly always in the same order either way.
    private static TimeReader? DatesIn(Table table, int column)
    {
        var isDate = TimeReader.KindOf(table.FirstCells(column), table.Format.Dates) is TimeKind.Date or TimeKind.Month;
        return isDate ? table.TryTimes(column) ?? new(TimeKind.Date, DateOrder.DayFirst) : null;
    }
}
