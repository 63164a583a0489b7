namespace Ktd.Functional;

/// <summary>Notes which rows of each episode a pass gives.</summary>
internal sealed class HistoryRecorder(Timing timing, EpisodeRules rules)
{
    // A period's time is its start. Months always line up, but other periods may be cut differently next time.
    private readonly double rowLength = timing.Every is { Scale: not TimeScale.Months } unit ? 0.999999 * unit.Length : 0;

    // Without names, only the times of one series can be told again.
    private readonly bool isNeeded = rules.HasNames || timing.HasTime;

    private List<EpisodeMark> marks = [];
    private long limit = long.MaxValue;

    // The episode under way, and its last two rows that have rewards.
    private string? episode;
    private long rows;
    private double from;
    private Step last;
    private Step beforeLast;
    private bool wentOn;

    public void Add(in LogRow row)
    {
        if (!isNeeded)
        {
            return;
        }

        if (row.Episode != episode)
        {
            EndEpisode();
            episode = row.Episode;
        }

        wentOn = row is { Kind: RowKind.Step, Flag: Ending.Continuing } && rules.Ends != Ending.Terminated;
        if (row.HasReward)
        {
            from = rows++ == 0 ? row.Time : from;
            beforeLast = last;
            last = new(row.Time, row.State, row.Reward, row.Flag);
        }
    }

    /// <param name="leftLastRow">Whether the last row was not learned from.</param>
    public History Finish(bool leftLastRow)
    {
        if (leftLastRow)
        {
            last = beforeLast;
            wentOn = false;
            rows--;
        }

        EndEpisode();
        return History.Of(timing, marks, limit);
    }

    private void EndEpisode()
    {
        var name = StableHash.Of(episode);
        if (rows > 0 && name <= limit)
        {
            var mark = new EpisodeMark(name, 0, 0, EpisodeMark.DigestOf(last.State, last.Reward, last.Flag), wentOn);
            marks.Add(timing.PlacesRows ? mark with { From = from, Through = last.Time + rowLength } : mark);
        }

        rows = 0;
        if (marks.Count == 2 * History.MostMarks)
        {
            var kept = History.Of(timing, marks, limit);
            marks = [.. kept.Marks.All];
            limit = kept.Limit;
        }
    }

    private readonly record struct Step(double Time, Observation State, double Reward, Ending Flag);
}
