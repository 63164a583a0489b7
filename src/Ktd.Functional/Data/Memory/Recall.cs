namespace Ktd.Functional;

/// <summary>A model's memory, and the episodes whose beginnings it knows.</summary>
internal sealed record Recall(EpisodeMemory Memory, History Known)
{
    /// <summary>A few late starts may be corrections to the log.</summary>
    private const double TolerableShare = 0.1;

    /// <summary>
    /// The same rows. After the last, a log that gave known episodes without their beginnings is refused, since memory has taken them
    /// for new ones.
    /// </summary>
    /// <param name="rows">Each episode's together, and in order.</param>
    /// <param name="timing">What their times mean.</param>
    public IEnumerable<LogRow> WithWholePasts(IEnumerable<LogRow> rows, Timing timing) =>
        timing.HasTime && timing.PlacesLike(Known.Timing) && Known.Marks.Count > 0 ? Checked(rows) : rows;

    private IEnumerable<LogRow> Checked(IEnumerable<LogRow> rows)
    {
        // A record's first period is not learned from, and another end to the periods can move a further one before its mark.
        var allowedBefore = Known.Timing.Every is null ? 0 : 2;
        var shared = 0L;
        var late = 0L;
        var anyStartsEarlier = false;
        string? firstLate = null;
        string? episode = null;
        EpisodeMark? mark = null;
        var index = 0L;
        foreach (var row in rows)
        {
            if (row.Episode != episode)
            {
                index = 0;
                episode = row.Episode;
                mark = Known.Find(StableHash.Of(episode));
                shared += mark is null ? 0 : 1;
                if (row.Time > mark?.From)
                {
                    late++;
                    firstLate ??= episode;
                }
            }

            // Other episodes that only share the names start earlier as often as later.
            anyStartsEarlier |= index++ == allowedBefore && row.Time < mark?.From;
            yield return row;
        }

        if (!anyStartsEarlier && late > TolerableShare * shared)
        {
            const string Remedy = "Its memory needs every row since an episode's first, so give the old rows too.";
            throw Fail.Input($"Episodes such as '{firstLate}' start later than when the model was fitted. {Remedy}");
        }
    }
}
