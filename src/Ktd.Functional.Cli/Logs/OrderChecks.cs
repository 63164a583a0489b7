namespace Ktd.Functional.Cli;

/// <summary>Looks, after a whole pass, for logs whose rows are not the steps of whole episodes in order.</summary>
internal static class OrderChecks
{
    private const string AsTheyAre = "or --time none to take the rows as they are.";

    /// <summary>The warnings. Where the values are all but sure to be wrong, it refuses.</summary>
    public static List<string> Run(IReadOnlyList<Log> logs)
    {
        var read = logs.Where(log => log.Counts is not null && !log.Rows.Timing.HasTenure && !log.First.Roles.Roles.EachRowEnds).ToList();
        var unordered = read.FindAll(log => log.First.Roles.Roles[Role.Time] is null);
        var recurring = Recurring(unordered.FindAll(log => log.Rows.Rules.HasNames));
        var learned = read.Take(1).Where(log => log.First.Learns).ToList();
        string?[] warnings = [recurring, .. unordered.Select(Backwards), .. learned.Select(OneRowEach), .. learned.Select(StillRunning)];
        return [.. warnings.OfType<string>()];
    }

    private static string TimeFlag(LogFile file) => file.Watched is { } time ? $"--time {file.Table.Names[time.Column]}" : "--time COLUMN";

    private static string? Backwards(Log log)
    {
        var file = log.First;
        if (log.Counts is not { Falls: ( > 0 and var falls, var place), Rises: var rises } || file.Watched is not { } time)
        {
            return null;
        }

        var share = (double)falls / (falls + rises);
        var naming = log.Rows.Rules.HasNames ? "" : "--episode if a new episode starts there, ";
        var message = $"{log.Place(place)}: {SafeText.Quote(file.Table.Names[time.Column])} runs backwards within an episode " +
            $"({Wording.Count(falls, "such row")}). Pass {TimeFlag(file)} to order the rows by it, {naming}{AsTheyAre}";

        // A number such as a month wraps round now and then, and transitions that hold their own next states survive any order.
        if (time.Dates is null)
        {
            return share > 0.3 ? message : null;
        }

        return share < 0.05 || file.NextState is not null ? message : throw new DataException(message);
    }

    private static string? OneRowEach(Log log)
    {
        var hasOneRowEach = log.Counts is { Rows: >= 10, Unflagged: > 1 } counts && counts.NamedEpisodes == counts.Rows;
        if (!hasOneRowEach || log.Rows.Rules is { HasNextStates: true } or { Ends: Ending.Terminated })
        {
            return null;
        }

        var column = Array.Find(log.First.Table.Names, ColumnNames.SuggestsTenure) ?? "COLUMN";
        return $"{log.Name}: every episode has one row, which is read as one period. " +
            $"If a row is a customer's whole record, pass --tenure {column} for the periods that it has lasted.";
    }

    /// <summary>Where many episodes stop at the log's last date, and others before it, the many were only cut off.</summary>
    private static string? StillRunning(Log log)
    {
        var ends = Array.ConvertAll(log.Counts?.History.Marks.All ?? [], mark => mark.Through);
        if (!log.Rows.Timing.HasDates || log.Rows.Rules.Ends != Ending.Terminated || ends.Length < 20)
        {
            return null;
        }

        var byDate = ends.CountBy(end => end).OrderBy(date => date.Key).Select(date => date.Value).ToList();
        return byDate is [_, .., var atLast] && atLast > 2 * byDate.SkipLast(1).Max() && atLast >= 0.1 * ends.Length
            ? $"{log.Name}: {(double)atLast / ends.Length:P0} of the episodes stop at its last date, and --ends terminated says that " +
                "nothing follows. If they are still running, the values are too low: flag the ones that left, with --terminated."
            : null;
    }

    /// <summary>Files may each number their episodes afresh. But then episodes that ended recur too.</summary>
    private static string? Recurring(List<Log> logs)
    {
        if (logs.Count < 2)
        {
            return null;
        }

        var recurring = logs
            .SelectMany(log => log.Counts?.History.Marks.All ?? [])
            .GroupBy(mark => mark.Name, mark => mark.WentOn)
            .Select(wentOn => wentOn.ToArray())
            .Where(wentOn => wentOn.Length > 1)
            .ToList();
        var split = recurring.Count(wentOn => wentOn.Contains(true));
        var endedTwice = recurring.Count(wentOn => wentOn.Count(on => !on) > 1);
        var hasDates = logs[0].First.Watched?.Dates is not null;
        var mayBeSplit = split > 10 * endedTwice || (hasDates && logs[0].Rows.Rules.Ends == Ending.Terminated && recurring is not []);
        if (!mayBeSplit)
        {
            return null;
        }

        var endsLast = recurring.TrueForAll(wentOn => !wentOn.SkipLast(1).Contains(false));
        var endsFirst = recurring.TrueForAll(wentOn => !wentOn.Skip(1).Contains(false));
        var endsInOrder = recurring.Exists(wentOn => wentOn.Contains(false)) && (endsLast || endsFirst);
        var files = SafeText.List(logs.Select(log => log.Name));
        var message = $"{files}: the same episodes recur across the files, but each file is read by " +
            $"itself. Pass {TimeFlag(logs[0].First)} to join their rows, {AsTheyAre}";
        return split >= 3 && (hasDates || endsInOrder) ? throw new DataException(message) : message;
    }
}
