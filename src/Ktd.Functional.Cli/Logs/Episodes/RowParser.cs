namespace Ktd.Functional.Cli;

/// <summary>One pass over a log's rows, in the order of the file.</summary>
internal sealed class RowParser(Log log, EpisodeIndex? index, PassTally tally) : IDisposable
{
    private readonly CellReader cells = log.Cells();
    private readonly int reward = log.Casting.Single(Role.Reward)!.Value;
    private readonly int? action = log.WithActions ? log.Casting.Single(Role.Action) : null;
    private readonly int? nextAction = log.WithActions ? log.Casting.Single(Role.NextAction) : null;
    private readonly int? episodeColumn = log.Casting.Single(Role.Episode);
    private readonly int? terminated = log.Casting.Single(Role.Terminated);
    private readonly int? truncated = log.Casting.Single(Role.Truncated);
    private readonly bool checksTotals = log.Table.IsDelimited && !log.Casting.Text.Contains(0);
    private readonly EpisodeName name = new();
    private long episode;
    private int gaps;

    public bool Read(out LogRow row)
    {
        while (cells.Read())
        {
            var isPlaced = Place();
            try
            {
                row = Parse(isPlaced);
                return true;
            }
            catch (BadRowException bad)
            {
                tally.Reject(bad);
                gaps += isPlaced ? 0 : 1;

                // In an interleaved log, a row of no known episode has no place to go.
                if (isPlaced || index is null)
                {
                    row = new LogRow { Episode = episode, Gaps = gaps, Line = cells.Line, IsSkipped = true };
                    return true;
                }
            }
        }

        row = default;
        return false;
    }

    public void Dispose() => cells.Dispose();

    /// <summary>Finds the row's episode, if it can be told.</summary>
    private bool Place()
    {
        if (episodeColumn is not { } column)
        {
            return true;
        }

        var id = EpisodeName.Of(cells, column);
        if (!id.IsEmpty && name.Change(id))
        {
            episode = index?.NumberOf(id) ?? (name.HasOnlyRisen || log.FindInterleaving() is null ? episode + 1 : throw new InterleavedException());
        }

        return !id.IsEmpty;
    }

    private LogRow Parse(bool isPlaced)
    {
        cells.CheckRow();
        if (checksTotals && IsTotal(cells[0]))
        {
            throw cells.Bad(0, "this looks like a row of totals. Delete it, or pass --text 1 if that is a name.");
        }

        var row = new LogRow
        {
            Episode = isPlaced ? episode : throw cells.Bad(episodeColumn!.Value, "the cell is empty, so the row is in no episode."),
            Gaps = gaps,
            Line = cells.Line,
            State = log.State.Read(cells),
            HasReward = !cells.IsMissing(reward),
            Action = cells.OptionalLabel(action),
            NextAction = cells.OptionalLabel(nextAction),
        };
        row.Reward = row.HasReward ? cells.Number(reward) : 0;
        var isTruncated = truncated is { } limit && cells.Flag(limit);
        row.Flag = terminated is { } end && cells.Flag(end) ? Ending.Terminated : isTruncated ? Ending.Truncated : Ending.Continuing;

        // Nothing follows a termination, so loggers leave anything in its next state.
        if (log.NextState is { } next && (row.Flag != Ending.Terminated || !row.HasReward) && !next.IsMissing(cells))
        {
            (row.NextState, row.HasNextState) = (next.Read(cells), true);
        }

        return row switch
        {
            { HasReward: false, HasNextState: true } => throw cells.Bad(reward, "the row has a next state, but no reward."),
            { HasReward: true, Action: null } when action is { } column => throw cells.Bad(column, "the row has a reward, but no action."),
            _ => row,
        };
    }

    private static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell is ['T' or 't' or 'G' or 'g', ..] && cell.Length <= 11 && cell.ToString().ToLowerInvariant() is "total" or "totals" or "grand total";
}
