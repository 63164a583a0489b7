namespace Ktd.Functional.Cli;

/// <summary>Settles how a column's times are written.</summary>
internal static class TimeColumn
{
    /// <summary>A reader for the column, which may hold dates or numbers.</summary>
    /// <exception cref="DataException">No cell of the whole column shows whether the day or the month comes first.</exception>
    public static TimeReader Times(this Table table, int column)
    {
        var kind = TimeReader.KindOf(table.FirstCells(column), table.Format.Dates);
        if (!NeedsSurvey(table, column, kind))
        {
            return new TimeReader(kind, table.Format.Dates);
        }

        var survey = Survey(table, column);
        if (survey.Doubt is { } cell)
        {
            var readings = survey.Orders.Select(order => $"{Spell(cell, order)} (--dates {TimeReader.Word(order)})");
            throw new DataException(
                $"{table.File}, column {column + 1} ({SafeText.Shorten(table.Names[column])}): {SafeText.Quote(cell)} could be " +
                $"{string.Join(" or ", readings)}, and no other date shows which. Say which with the flag.");
        }

        return new TimeReader(kind, survey.Orders.First());
    }

    /// <summary>For a column that no flag named: null unless it holds dates or months that can be read in only one way.</summary>
    public static TimeReader? TryTimes(this Table table, int column)
    {
        try
        {
            return table.Times(column) is { IsOnCalendar: true } times ? times : null;
        }
        catch (DataException)
        {
            return null;
        }
    }

    private static bool NeedsSurvey(Table table, int column, TimeKind kind) =>
        kind == TimeKind.Date && table.Format.Dates is null && table.FirstCells(column).Any(TimeReader.NeedsOrder);

    // In a long log that is sorted by time, the first day above 12 may be far down.
    private static DateOrderSurvey Survey(Table table, int column)
    {
        var survey = new DateOrderSurvey();
        using var rows = table.Rows();
        while (!survey.IsSettled && rows.Read())
        {
            if (rows.Fault is null && column < rows.Width)
            {
                survey.Add(rows[column]);
            }
        }

        survey.DropImplausible();
        return survey;
    }

    private static string Spell(string cell, DateOrder order) =>
        FormattableString.Invariant($"{TimeReader.ToDate(DateText.Read(cell, order)!.Value.Value):d MMMM yyyy}");
}
