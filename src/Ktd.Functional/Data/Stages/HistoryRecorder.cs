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

    private bool isInEpisode;
    private string? episode;
    private double from;
    private double through;
    private double throughBefore;
    private LogRow last;

    public void Add(in LogRow row)
    {
        if (!isNeeded)
        {
            return;
        }

        if (!isInEpisode || row.Episode != episode)
        {
            EndEpisode();
            isInEpisode = true;
            episode = row.Episode;
            from = row.Time;
            through = double.NaN;
        }

        if (row.HasReward)
        {
            throughBefore = through;
            through = row.Time + rowLength;
        }

        last.Kind = row.Kind;
        last.Flag = row.Flag;
        last.Reward = row.Reward;
        last.State = row.State;
    }

    /// <param name="leftLastRow">Whether the last row was not learned from.</param>
    public History Finish(bool leftLastRow)
    {
        if (leftLastRow)
        {
            through = throughBefore;
            last.Kind = RowKind.Final;
        }

        EndEpisode();
        return History.Of(timing, marks, limit);
    }

    private void EndEpisode()
    {
        var name = StableHash.Of(episode);
        if (!isInEpisode || name > limit || (timing.PlacesRows && double.IsNaN(through)))
        {
            return;
        }

        var wentOn = last is { Kind: RowKind.Step, Flag: Ending.Continuing } && rules.Ends != Ending.Terminated;
        var digest = wentOn ? EpisodeMark.Digest(last.State, last.Reward) : double.NaN;
        marks.Add(timing.PlacesRows ? new(name, from, through) : new(name, digest, digest));
        if (marks.Count == 2 * History.MostMarks)
        {
            var kept = History.Of(timing, marks, limit);
            marks = [.. kept.Marks.All];
            limit = kept.Limit;
        }
    }
}
