namespace Ktd.Functional;

/// <summary>Makes a <see cref="LogProfile"/>, by reading logs itself or while something else reads them.</summary>
internal sealed class Profiler(Schema schema, ProfileSettings settings)
{
    private readonly Reservoir reservoir = new(Reservoir.CapacityFor(schema), settings.Seed, settings.KeepsLatest);

    // Long beside the horizon, so that few returns are cut short.
    private readonly int stretchLength = (int)Math.Min(Math.Max(40 / (1 - settings.Discount), 2000), Reservoir.CapacityFor(schema) / 10);

    /// <summary>Reads one log through. Logs may be read on different threads.</summary>
    public LogCounts Read(int index, IEnumerable<LoggedStep> log)
    {
        var counts = new LogCounts(schema, settings);
        using var cursor = new ProfilingCursor(StepCursor.Over(log), index, counts, reservoir, stretchLength);
        while (cursor.MoveNext())
        {
            // Moving is what counts and samples.
        }

        return counts;
    }

    /// <summary>The log, which fills in its counts and the sample the first time that it is read.</summary>
    public (IEnumerable<LoggedStep> Log, LogCounts Counts) Attach(int index, IEnumerable<LoggedStep> log)
    {
        var counts = new LogCounts(schema, settings);
        var isFirst = true;
        StepCursor Open()
        {
            var cursor = StepCursor.Over(log);
            cursor = isFirst ? new ProfilingCursor(cursor, index, counts, reservoir, stretchLength) : cursor;
            isFirst = false;
            return cursor;
        }

        return (StepCursor.Sequence(Open), counts);
    }

    /// <summary>The profile, from the counts of each log in order.</summary>
    public LogProfile Finish(IEnumerable<LogCounts> parts)
    {
        var total = new LogCounts(schema, settings);
        foreach (var counts in parts)
        {
            total.Add(counts);
        }

        if (total.Steps == 0)
        {
            const string Message = "The log has no transitions. Without next states, an episode needs two rows or a termination.";
            throw new Refusal.NoTransitions().With(ErrorKind.InvalidInput, Message);
        }

        return new(schema, total, new(reservoir.Join(), settings.Discount));
    }

    private sealed class ProfilingCursor(StepCursor steps, int log, LogCounts counts, Reservoir reservoir, int stretchLength) : StepCursor
    {
        private readonly List<LoggedStep> stretch = [];
        private bool isWanted = reservoir.Wants(log, 0);
        private bool isDone;
        private long index;
        private int length;

        public override ref readonly LoggedStep Step => ref steps.Step;

        public override bool MoveNext()
        {
            if (isDone)
            {
                return false;
            }

            if (!steps.MoveNext())
            {
                EndStretch();
                counts.Close();
                isDone = true;
                return false;
            }

            ref readonly var step = ref steps.Step;
            counts.Add(step);
            if (isWanted)
            {
                stretch.Add(step);
            }

            if (++length == stretchLength || step.EndsEpisode)
            {
                EndStretch();
            }

            return true;
        }

        public override void Dispose() => steps.Dispose();

        private void EndStretch()
        {
            if (stretch.Count > 0)
            {
                reservoir.Offer(new(log, index, [.. stretch]));
                stretch.Clear();
            }

            length = 0;
            isWanted = reservoir.Wants(log, ++index);
        }
    }
}
