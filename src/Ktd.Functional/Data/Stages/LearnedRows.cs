namespace Ktd.Functional;

/// <summary>Turns the rows that a model has learned into context, so that a log may overlap those that came before it.</summary>
internal static class LearnedRows
{
    /// <summary>Says whether a row was learned, given its episode's mark and whether it is that episode's first row.</summary>
    private delegate bool Test(in LogRow row, EpisodeMark? mark, bool isFirst);

    /// <param name="rows">Each episode's together, and in order.</param>
    /// <param name="preview">The same rows, for the cases that take a look at the whole log first.</param>
    /// <param name="history">What was learned.</param>
    /// <param name="counts">Where to count the learned rows.</param>
    public static IEnumerable<LogRow> Mark(IEnumerable<LogRow> rows, IEnumerable<LogRow> preview, History history, PassCounts counts)
    {
        var isLearned = TestFor(history, preview);
        foreach (var (row, mark, isFirst) in WithMarks(rows, history))
        {
            if (history.Timing.Every is not null && isFirst && row.Time > mark?.From)
            {
                throw Fail.Input(
                    $"Episode '{row.Episode}' starts later than it did before. Periods need every event since the first, old ones too.");
            }

            var isKnown = row.HasReward && !row.IsContext && isLearned(row, mark, isFirst);
            counts.AlreadyLearned += isKnown ? 1 : 0;
            yield return isKnown ? row with { IsContext = true } : row;
        }
    }

    private static Test TestFor(History history, IEnumerable<LogRow> preview)
    {
        if (!history.Timing.PlacesRows)
        {
            var repeats = RepeatsLastRows(history, preview);
            return (in _, mark, isFirst) => repeats && isFirst && mark is not null;
        }

        if (history.Timing is { HasTime: true, HasDates: false, Every: null } && AreOtherEpisodes(history, preview))
        {
            return (in _, _, _) => false;
        }

        if (!history.IsSample)
        {
            return (in row, mark, _) => mark is { } known && known.Covers(row.Time);
        }

        var marks = history.Marks.All;
        var span = new EpisodeMark { From = marks.Min(mark => mark.From), Through = marks.Max(mark => mark.Through) };
        var overlaps = IsLearnedOver(span, history, preview);
        return (in row, _, _) => overlaps && span.Covers(row.Time);
    }

    private static bool IsLastOf(EpisodeMark? mark, in LogRow row) => EpisodeMark.DigestOf(row.State, row.Reward, row.Flag) == mark?.Digest;

    /// <summary>A log may number its episodes and their steps afresh. Its rows then differ from those that it seems to repeat.</summary>
    private static bool AreOtherEpisodes(History history, IEnumerable<LogRow> rows)
    {
        var matches = WithMarks(rows, history)
            .Where(marked => marked.Row.HasReward && marked.Row.Time == marked.Mark?.Through)
            .CountBy(marked => IsLastOf(marked.Mark, marked.Row))
            .ToDictionary();
        return 4 * matches.GetValueOrDefault(false) > matches.GetValueOrDefault(true);
    }

    /// <summary>Without times, one row that is the same proves nothing, but every known episode starting with its last row does.</summary>
    private static bool RepeatsLastRows(History history, IEnumerable<LogRow> rows)
    {
        var goesOn = false;
        foreach (var (row, mark, isFirst) in WithMarks(rows, history).Where(marked => marked.Mark is not null))
        {
            if (isFirst && !IsLastOf(mark, row))
            {
                return false;
            }

            goesOn |= !isFirst;
        }

        return goesOn && history.IsSample ? throw TooMany() : goesOn;
    }

    /// <summary>Where only a sample of the episodes is known, the rows within the span must all be learned, or all be new.</summary>
    private static bool IsLearnedOver(EpisodeMark span, History history, IEnumerable<LogRow> rows)
    {
        var answers = WithMarks(rows, history)
            .Where(marked => marked.Row is { HasReward: true, IsContext: false } && span.Covers(marked.Row.Time))
            .Where(marked => StableHash.Of(marked.Row.Episode) <= history.Limit)
            .Select(marked => marked.Mark is { } known && known.Covers(marked.Row.Time))
            .ToHashSet();
        return answers.Count > 1 ? throw TooMany() : answers.Contains(true);
    }

    private static KtdException TooMany() => Fail.Input(
        $"The log mixes new rows with learned ones, and a model tells only {History.MostMarks:N0} episodes apart. Give only new rows.");

    private static IEnumerable<(LogRow Row, EpisodeMark? Mark, bool IsFirst)> WithMarks(IEnumerable<LogRow> rows, History history)
    {
        var hasBegun = false;
        string? episode = null;
        EpisodeMark? mark = null;
        foreach (var row in rows)
        {
            var isFirst = !hasBegun || row.Episode != episode;
            if (isFirst)
            {
                hasBegun = true;
                episode = row.Episode;
                mark = history.Find(StableHash.Of(episode));
            }

            yield return (row, mark, isFirst);
        }
    }
}
