namespace Ktd.Functional;

/// <summary>A pass over rows that are in order. It notes the history of what it gives, and whether the rows' times fall.</summary>
internal sealed class RowCursor : EpisodeCursor
{
    private readonly IEnumerator<LogRow> rows;
    private readonly HistoryRecorder recorder;
    private bool wasLearning;

    // The row before, if the next one may go on from it.
    private string? episode;
    private double time = double.NaN;

    public RowCursor(IEnumerable<LogRow> rows, RowLog log, EpisodeRules rules, PassCounts counts, Action<PassCounts> finished)
        : base(rules, counts, finished)
    {
        this.rows = rows.GetEnumerator();
        recorder = new(log.Timing, rules);
        HeadLength = Math.Clamp(200_000 / log.Columns.Length, 200, 4000);
    }

    /// <summary>Extends the states, if the fit has a memory.</summary>
    public MemoryPass? Memory { get; init; }

    public override void Dispose() => rows.Dispose();

    protected override bool Feed()
    {
        while (rows.MoveNext())
        {
            var row = rows.Current;
            var extended = Memory?.Extend(row) ?? row;
            if (!row.IsContext)
            {
                Note(row);
                Cutter.Take(extended);
                return true;
            }

            // A row that is not learned from still tells where the one before it led.
            if (wasLearning && row.Episode == episode)
            {
                wasLearning = false;
                Cutter.Take(extended with { Kind = RowKind.Final, Flag = Ending.Truncated });
                return true;
            }
        }

        Cutter.Finish();
        Counts.History = recorder.Finish(Cutter.LeftLastRow);
        return false;
    }

    private void Note(in LogRow row)
    {
        if (row.Episode == episode)
        {
            Counts.Rises += row.Time > time ? 1 : 0;
            Counts.Falls = row.Time < time ? Counts.Falls.With(row.Place) : Counts.Falls;
        }

        var mayGoOn = row.Episode is not null || row is { Flag: Ending.Continuing, HasReward: true };
        time = mayGoOn ? row.Time : double.NaN;
        episode = row.Episode;
        wasLearning = true;
        Counts.Rows++;
        recorder.Add(row);
    }
}
