namespace Ktd.Functional;

/// <summary>Spreads a row that stands for a whole record into one row for each of its periods.</summary>
internal static class Tenures
{
    public const int Longest = 1_000_000;

    /// <param name="records">Rows whose count is their tenure. A row's flag belongs to the last of its periods.</param>
    /// <param name="tenureCell">The state's number, if any, that holds the tenure. In each period it holds the periods before.</param>
    /// <param name="ends">How a record with no flag ends, if that is known.</param>
    /// <param name="counts">Where to count the records that have no period.</param>
    public static IEnumerable<LogRow> Expand(IEnumerable<LogRow> records, int? tenureCell, Ending? ends, PassCounts counts)
    {
        foreach (var record in records.Where(record => record.HasReward))
        {
            counts.WithoutTenure += record.Count == 0 ? 1 : 0;
            var terminates = (record.Flag == Ending.Continuing ? ends : record.Flag) == Ending.Terminated;
            for (var period = 0; period < record.Count; period++)
            {
                var isEnd = terminates && period == record.Count - 1;
                yield return At(record, period, tenureCell) with { Flag = isEnd ? Ending.Terminated : Ending.Continuing };
            }

            if (!terminates)
            {
                yield return At(record, record.Count, tenureCell) with { Kind = RowKind.Final, Flag = Ending.Truncated };
            }
        }
    }

    private static LogRow At(in LogRow record, int period, int? tenureCell)
    {
        var row = record with { Time = period, Count = 1 };
        if (tenureCell is { } cell)
        {
            row.State = new(record.State.Numbers.SetItem(cell, period), record.State.Texts);
        }

        return row;
    }
}
