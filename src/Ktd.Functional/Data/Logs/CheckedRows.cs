namespace Ktd.Functional;

/// <summary>A caller's own items as rows, each checked and given its index as its place.</summary>
internal static class CheckedRows
{
    /// <param name="items">The items.</param>
    /// <param name="noun">What to call one in a message.</param>
    /// <param name="schema">The state's columns, or null if it has none.</param>
    /// <param name="read">Makes an item's row.</param>
    public static IEnumerable<LogRow> Of<TItem>(IEnumerable<TItem> items, string noun, Schema? schema, Func<TItem, LogRow> read)
    {
        var actions = new ActionNames();
        var index = 0L;
        foreach (var item in items)
        {
            LogRow row;
            try
            {
                row = read(item);
                Check(row, schema);
                row.Action = row.HasAction ? actions.Of(row.Action) : ActionNames.None;
            }
            catch (KtdException failure)
            {
                throw new KtdException(failure.Kind, FormattableString.Invariant($"{noun} {index}: {failure.Message}"), failure);
            }

            row.Place = new(0, index++);
            yield return row;
        }
    }

    private static void Check(in LogRow row, Schema? schema)
    {
        schema?.Check(row.State, "state", mayMiss: true);
        Schema.CheckReward(row.HasReward ? row.Reward : 0);
        Require.Finite(row.Time, "time");
        if (!Enum.IsDefined(row.Flag))
        {
            throw Fail.Input($"The ending {(int)row.Flag} is not Continuing, Terminated or Truncated.");
        }

        if (row.Weight is { } weight && weight is not (>= 0 and <= 1e30))
        {
            throw Fail.Input($"The weight is {weight}; it must be zero or positive (up to 1e30).");
        }
    }
}
