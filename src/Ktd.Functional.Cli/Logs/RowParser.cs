namespace Ktd.Functional.Cli;

/// <summary>One pass over a file's rows, in the order of the file.</summary>
/// <param name="file">The file.</param>
/// <param name="probability">A column of probabilities that take the place of the rewards.</param>
internal sealed class RowParser(LogFile file, int? probability = null) : IDisposable
{
    private readonly CellReader cells = file.Cells();
    private readonly int? reward = file.Roles.Single(Role.Reward);
    private readonly int? action = file.WithActions ? file.Roles.Single(Role.Action) : null;
    private readonly int? nextAction = file.WithActions ? file.Roles.Single(Role.NextAction) : null;
    private readonly int? terminated = file.Roles.Single(Role.Terminated);
    private readonly int? truncated = file.Roles.Single(Role.Truncated);
    private readonly int? tenure = file.Roles.Single(Role.Tenure);
    private readonly int? weight = file.Roles.Single(Role.Weight);
    private readonly EpisodeNames? names = file.Roles[Role.Episode] is [_, ..] columns ? new(columns) : null;
    private readonly bool checksTotals = file.Table.IsDelimited && !file.Roles.Text.Contains(0);
    private readonly double stepReward = file.Roles.Roles.StepReward ?? 0;
    private readonly bool eachRowEnds = file.Roles.Roles.EachRowEnds;
    private readonly ActionNames actions = new();
    private readonly Spellings[] textSpellings = [.. file.State.TextColumns.Select(column => new Spellings(column))];
    private readonly Spellings actionSpellings = new(file.Roles.Single(Role.Action) ?? 0);
    private int gaps;

    public SkippedRows Skipped { get; } = new(file.Table.Format.SkipBadRows);

    public IEnumerable<Spellings> Spellings => textSpellings.Append(actionSpellings);

    public bool Read(out LogRow row)
    {
        while (cells.Read())
        {
            row = default;
            row.Action = ActionNames.None;
            row.Gaps = gaps;
            row.Place = new(file.Index, cells.Line);
            row.Time = double.NaN;
            var isPlaced = false;
            try
            {
                Place(ref row);
                isPlaced = true;
                Parse(ref row);
                return true;
            }
            catch (BadRowException bad)
            {
                Skipped.Reject(bad);
                row.Kind = RowKind.Skipped;
                row.Flag = Ending.Continuing;
                if (isPlaced || !file.IsSorted)
                {
                    row.Episode = names?.Current;
                    return true;
                }

                // Any interleaved episode that is under way may have lost the row. Among rows in no order, nothing can be told of it.
                gaps += file.Times is null ? 1 : 0;
            }
        }

        file.WholePass = this;
        row = default;
        return false;
    }

    public void Dispose() => cells.Dispose();

    private static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell is ['T' or 't' or 'G' or 'g', ..] and { Length: <= 11 }
        && cell.ToString().ToLowerInvariant() is "total" or "totals" or "grand total";

    /// <summary>Finds the row's episode and time.</summary>
    private void Place(ref LogRow row)
    {
        cells.CheckRow();
        var empty = names?.EmptyColumn(cells);
        if (names is not null && empty is null && names.Read(cells) && !names.HaveOnlyRisen)
        {
            file.RequireGrouped();
        }

        if (checksTotals && IsTotal(cells[0]))
        {
            throw cells.Bad(0, "this looks like a row of totals. Delete it, or pass --text 1 if that is a name.");
        }

        row.Episode = empty is { } column ? throw cells.Bad(column, "the cell is empty, so the row is in no episode.") : names?.Current;
        if (file.Times is { } times)
        {
            (row.Time, row.Tiebreak) = times.Read(cells);
        }
        else if (file.Watched is { } watched)
        {
            row.Time = watched.Read(cells);
        }
    }

    private void Parse(ref LogRow row)
    {
        row.State = file.State.Read(cells);
        row.Kind = reward is { } column && cells.IsMissing(column) ? RowKind.Final : RowKind.Step;
        row.Reward = row.HasReward && reward is { } earned ? cells.Number(earned) : stepReward;
        row.Flag = eachRowEnds ? Ending.Terminated : ReadFlag();
        ReadActions(ref row);
        ReadNextState(ref row);
        ReadCounts(ref row);
        row.Reward = probability is { } chances && row.HasReward ? ReadProbability(chances) : row.Reward;
        for (var i = 0; i < textSpellings.Length; i++)
        {
            textSpellings[i].Add(row.State.TextCells[i]);
        }
    }

    /// <summary>A bad one cannot be skipped, since the pass that reads the rewards keeps its row.</summary>
    private double ReadProbability(int column)
    {
        try
        {
            var chance = cells.Number(column);
            return chance is > 0 and <= 1 ? chance : throw cells.Bad(column, "a propensity must be above 0 and at most 1.");
        }
        catch (BadRowException bad)
        {
            throw new DataException(bad.Message);
        }
    }

    private Ending ReadFlag()
    {
        var isTruncated = truncated is { } limit && cells.Flag(limit);
        var isTerminated = terminated is { } end && cells.Flag(end);
        foreach (var (role, rival) in file.Roles.Rivals)
        {
            // Either flag may have a twin that is set at every kind of end.
            var isSet = cells.Flag(rival);
            if (isSet != (role == Role.Terminated ? isTerminated : isTruncated) && isSet != (isTerminated || isTruncated))
            {
                throw Disagreement(role, rival);
            }
        }

        if (isTerminated)
        {
            return Ending.Terminated;
        }

        return isTruncated ? Ending.Truncated : Ending.Continuing;
    }

    private DataException Disagreement(Role role, int rival)
    {
        var both = string.Join(" and ", file.Roles.NamesOf([file.Roles[role][0], rival]).Select(name => SafeText.Quote(name)));
        return new(
            $"{file.Table.Place(cells.Line)}: columns {both} could each be the end flag, but they disagree. " +
            "Name the one after which nothing follows with --terminated, and one for a step limit with --truncated.");
    }

    private void ReadActions(ref LogRow row)
    {
        if (cells.OptionalLabel(action) is { } taken)
        {
            row.Action = actions.Of(taken);
            row.HasAction = true;
            actionSpellings.Add(row.Action);
        }
        else if (row.HasReward && file.Learns && action is { } column)
        {
            throw cells.Bad(column, "the row has a reward, but no action.");
        }

        if (cells.OptionalLabel(nextAction) is { } next)
        {
            row.NextAction = actions.Of(next);
            row.HasNextAction = true;
        }
    }

    private void ReadNextState(ref LogRow row)
    {
        // Nothing follows a termination, so loggers leave anything in its next state.
        if (file.NextState is not { } next || (row.Flag == Ending.Terminated && row.HasReward))
        {
            return;
        }

        row.NextState = next.Read(cells);
        if (!StateLayout.IsBlank(row.NextState))
        {
            row.Kind = row.HasReward ? RowKind.Transition : throw cells.Bad(reward ?? 0, "the row has a next state, but no reward.");
        }
    }

    private void ReadCounts(ref LogRow row)
    {
        if (tenure is { } column)
        {
            row.Count = cells.Number(column) is >= 0 and <= Tenures.Longest and var periods && double.IsInteger(periods)
                ? (int)periods
                : throw cells.Bad(column, $"a tenure is a whole number of periods, from 0 to {Tenures.Longest:N0}.");
            row.Kind = row.HasReward ? row.Kind : throw cells.Bad(reward ?? 0, "a row with a tenure needs the reward of each period.");
        }

        if (weight is { } weighed && row.HasReward)
        {
            row.Weight = cells.Number(weighed) is >= 0 and var count ? count : throw cells.Bad(weighed, "a weight cannot be negative.");
            row.Kind = row.Weight == 0 ? RowKind.Skipped : row.Kind;
        }
    }
}
