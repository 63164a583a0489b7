namespace Ktd.Functional.Cli;

/// <summary>Words for what the latest whole pass over a log met.</summary>
internal static class LogNotices
{
    private const string Warning = "warning: ";

    public static IEnumerable<string> Of(Log log) =>
    [
        .. log.Files.SelectMany(file => file.Table.Notices),
        .. Skipped(log),
        .. log.Files.SelectMany(Misspelled),
        .. log.Counts is { } counts ? OfEpisodes(log, counts).Concat(OfTime(log, counts)) : [],
    ];

    private static IEnumerable<string> Skipped(Log log)
    {
        var unread = log.Files.Select(file => file.WholePass?.Skipped.FirstProblem).OfType<string>().FirstOrDefault();
        var first = unread ?? (log.Counts?.FirstFault is { } fault ? log.ProblemOf(fault) : null);
        foreach (var notice in SkippedRows.NoticesOf(log.Skipped, first))
        {
            yield return notice;
        }

        if (log.Skipped >= 10 && log.Skipped >= 0.02 * log.Counts?.Rows)
        {
            yield return $"{Warning}{log.Name}: so many rows are skipped that the values are biased if bad rows come more often " +
                "in some places, such as at the ends of episodes. Mend the cells, or leave a state's bad cells empty.";
        }
    }

    private static IEnumerable<string> Misspelled(LogFile file)
    {
        foreach (var spellings in file.WholePass?.Spellings ?? [])
        {
            if (spellings.Alike is var (first, second))
            {
                yield return $"{Warning}{file.Table.File}: column {SafeText.Quote(file.Table.Names[spellings.Column])} has both " +
                    $"{SafeText.Quote(first)} and {SafeText.Quote(second)}, which count as different names.";
            }
        }
    }

    private static IEnumerable<string> OfEpisodes(Log log, PassCounts counts)
    {
        var rules = log.Rows.Rules;
        if (log.IsRegrouped && counts.NamedEpisodes > 0)
        {
            var episodes = Wording.Count(counts.NamedEpisodes, "episode");
            yield return $"{log.Name}: the rows of its {episodes} are interleaved, and were grouped by episode.";
        }

        if (counts.Unflagged > 0 && rules.Ends is null && log.First.Learns)
        {
            yield return $"{log.Name}: {Wording.Count(counts.Unflagged, "episode")} stopped with no end flag, counted as truncated " +
                "(--ends terminated if nothing follows).";
        }

        if (counts.Jumps > 0 && rules.HasNames)
        {
            yield return $"{log.Name}: {Wording.Count(counts.Jumps, "row")} did not start at the next state of the row before; " +
                "the episode is cut there.";
        }

        if (counts.Revivals is ( > 0 and var count, var place))
        {
            yield return $"{Warning}{log.Place(place)}: the episode goes on after it terminated ({Wording.Count(count, "such row")}). " +
                "Each is read as the start of a new episode. Are the rows in order of time (--time), and is the flag set only at the end?";
        }

        var mostRowsEarn = counts.Head.Count(step => step.Reward != 0) > counts.Head.Count / 2;
        if (mostRowsEarn && counts.TruncatedRows >= 5 && counts.TruncatedZeros == counts.TruncatedRows)
        {
            yield return $"{Warning}{log.Name}: each of the {counts.TruncatedRows:N0} truncated rows earns 0, unlike most rows, " +
                "and that counts. If such a row is only a last observation, leave its reward empty.";
        }
    }

    private static IEnumerable<string> OfTime(Log log, PassCounts counts)
    {
        if (counts.Ties is ( > 0 and var ties, var place))
        {
            var count = Wording.Count(ties, "such row");
            yield return $"{Warning}{log.Place(place)}: the row has the same time as another of its episode ({count}). " +
                "They count as steps in the order of the files. A second --time column orders them, and --every sums them.";
        }

        if (counts.LateEvents > 0)
        {
            yield return $"{log.Name}: left out {Wording.Count(counts.LateEvents, "row")} after --until {UntilOf(log.Rows.Timing)}.";
        }

        if (counts.HasPartPeriod && log.First.Learns)
        {
            yield return $"{log.Name}: the records stop part-way through a {log.Rows.Timing.Every}, which is not learned from. " +
                "--until sets their end.";
        }

        if (counts.WithoutTenure > 0 && log.First.Learns)
        {
            yield return $"{log.Name}: left out {Wording.Count(counts.WithoutTenure, "row")} with a tenure of 0.";
        }

        if (counts.AlreadyLearned > 0)
        {
            yield return $"{log.Name}: left out {Wording.Count(counts.AlreadyLearned, "step")} that the model has already learned.";
        }
    }

    private static string UntilOf(Timing timing)
    {
        var end = timing.Until ?? 0;
        return timing.HasDates ? Dates.ToDate(end - 1).ToString(end % Dates.Day == 0 ? "yyyy-MM-dd" : "s", null) : $"{end}";
    }
}
