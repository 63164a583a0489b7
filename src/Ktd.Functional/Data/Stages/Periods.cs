namespace Ktd.Functional;

/// <summary>
/// Sums each episode's events into one row for each period, from that of its first event to the last of the grid. A period's
/// state is that of the latest event before it, so nothing that happens in a period enters its own state. The first period is
/// only context: it is there because it has an event, so it says nothing of how often they come.
/// </summary>
internal sealed class Periods(PeriodGrid grid)
{
    private const long MostPeriods = 10_000_000;

    // The period that events are being added to, if a record is under way.
    private LogRow period;
    private long index;
    private bool isOpen;
    private Observation latest;

    /// <param name="events">Each episode's together, and in order of time.</param>
    /// <param name="grid">The periods.</param>
    /// <param name="counts">Where to count the events that are left out.</param>
    public static IEnumerable<LogRow> Of(IEnumerable<LogRow> events, PeriodGrid grid, PassCounts counts) =>
        new Periods(grid).Sum(events, counts);

    private IEnumerable<LogRow> Sum(IEnumerable<LogRow> events, PassCounts counts)
    {
        counts.HasPartPeriod = !grid.IsLastWhole;
        foreach (var row in events.Where(row => row.Kind != RowKind.Skipped))
        {
            if (grid.IsLate(row.Time))
            {
                counts.LateEvents++;
                continue;
            }

            while (isOpen && row.Episode != period.Episode)
            {
                yield return NextToEnd();
            }

            var target = grid.IndexOf(row.Time);
            while (isOpen && index < target)
            {
                yield return Next();
            }

            Add(row, target);
            if (row.Flag == Ending.Terminated)
            {
                isOpen = false;
                yield return period with { Flag = Ending.Terminated };
            }
            else if (row.Flag == Ending.Truncated)
            {
                yield return Next();
                yield return Final();
            }
        }

        while (isOpen)
        {
            yield return NextToEnd();
        }
    }

    private void Add(in LogRow row, long target)
    {
        if (!isOpen)
        {
            if (target < grid.Last - MostPeriods)
            {
                throw Fail.Input($"An episode would have more than {MostPeriods:N0} periods of {grid.Unit}. Choose a longer period.");
            }

            period = row with { Kind = RowKind.Step, Flag = Ending.Continuing, Weight = null, IsContext = true };
            Start(target);
            isOpen = true;
        }

        latest = row.State;
        if (row.HasReward)
        {
            period.Reward += row.Reward * (row.Weight ?? 1);
            period.Count++;
        }
    }

    private LogRow NextToEnd() => index <= grid.Last ? Next() : Final();

    /// <summary>Closes the period, and starts the one after it.</summary>
    private LogRow Next()
    {
        var closed = period;
        Start(index + 1);
        period.State = latest;
        period.IsContext = index == grid.Last && !grid.IsLastWhole;
        return closed;
    }

    private void Start(long next)
    {
        index = next;
        period.Time = grid.StartOf(next);
        period.Reward = 0;
        period.Count = 0;
    }

    /// <summary>The state at the start of the period after the record's last.</summary>
    private LogRow Final()
    {
        isOpen = false;
        return period with { Kind = RowKind.Final, Flag = Ending.Truncated, IsContext = false };
    }
}
