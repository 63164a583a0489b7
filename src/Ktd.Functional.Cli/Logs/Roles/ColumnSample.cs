namespace Ktd.Functional.Cli;

/// <summary>What a table's first rows show of one column.</summary>
internal static class ColumnSample
{
    public static IEnumerable<string> Filled(Table table, int column) =>
        table.FirstCells(column).Where(cell => !Cell.IsUnknown(cell));

    /// <summary>Whether the column is empty in every one of those rows.</summary>
    public static bool IsBlank(Table table, int column) => table.SampleLength > 1 && table.FirstCells(column).All(cell => cell == "");

    public static bool Varies(Table table, int column) => Filled(table, column).Distinct().Skip(1).Any();

    /// <summary>A column is text only if most of it is, so that a mistyped number is an error and does not become a category.</summary>
    public static bool HoldsText(Table table, int column)
    {
        var cells = Filled(table, column).ToList();
        var numbers = cells.Count(Number.IsMeant);
        var readable = numbers + cells.Count(cell => Cell.Truth(cell) is not null);
        return 2 * numbers < cells.Count && (readable < 0.99 * cells.Count || readable == 0);
    }

    public static bool MayBeRemarks(Table table, int column) =>
        !Filled(table, column).Any() || (HoldsText(table, column) && ListLength(table, column) is null);

    /// <summary>Whether the column is text that seldom repeats, as names, times and remarks are.</summary>
    public static bool SeldomRepeats(Table table, int column)
    {
        var cells = Filled(table, column).ToList();
        return HoldsText(table, column) && cells.Count >= 10 && cells.Distinct().Count() > 0.9 * cells.Count;
    }

    public static bool HoldsFlags(Table table, int column) => table.FirstCells(column).All(cell => Cell.Flag(cell) is not null);

    /// <summary>The usual length, if the column holds lists of numbers.</summary>
    public static int? ListLength(Table table, int column)
    {
        var cells = Filled(table, column).Take(20).ToList();
        var lists = cells.FindAll(ArrayCell.IsNumeric);
        return lists.Count == 0 || 2 * lists.Count < cells.Count ? null : lists.CountBy(Length).MaxBy(length => length.Value).Key;

        static int Length(string list) => ArrayCell.Read(list, [], out var count) is null ? count : count + 1;
    }

    /// <summary>The first rows, grouped by the columns that name their episodes.</summary>
    public static IEnumerable<SampleRow[]> Episodes(ColumnRoles roles) =>
        roles.Table.Sample
            .GroupBy(cells => string.Join('\n', roles[Role.Episode].Select(column => cells[column])))
            .Select(episode => episode.ToArray());
}
