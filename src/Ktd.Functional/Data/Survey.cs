namespace Ktd.Functional;

/// <summary>What one pass shows of some logs: counts over all of them, and a bounded sample of whole episodes.</summary>
/// <param name="Schema">The columns.</param>
/// <param name="Census">The counts.</param>
/// <param name="Sample">The sample.</param>
/// <param name="Logs">The logs for a later pass: from memory, where they were short.</param>
internal sealed record Survey(Schema Schema, Census Census, Sample Sample, IEnumerable<LoggedStep>[] Logs)
{
    public static Survey Of(Schema schema, FitOptions options, IEnumerable<LoggedStep>[] logs, bool countsStates)
    {
        var surveyor = new Surveyor(schema, options, logs, countsStates);
        var room = Sampler.CapacityFor(schema) / logs.Length;
        var (total, later) = (new Census(schema, countsStates), new List<IEnumerable<LoggedStep>>());
        foreach (var (census, log) in InParallel.Map(Enumerable.Range(0, logs.Length), ReadOne))
        {
            total.Add(census);
            later.Add(log);
        }

        return surveyor.Finish(total) with { Logs = [.. later] };

        (Census, IEnumerable<LoggedStep>) ReadOne(int index)
        {
            var census = new Census(schema, countsStates);
            var whole = new List<LoggedStep>();
            using var steps = surveyor.Watch(index, census);
            while (steps.MoveNext())
            {
                whole = whole?.Count < room ? whole : null;
                whole?.Add(steps.Step);
            }

            return (census, whole ?? logs[index]);
        }
    }
}

/// <summary>Surveys logs while something else reads them.</summary>
internal sealed class Surveyor(Schema schema, FitOptions options, IEnumerable<LoggedStep>[] logs, bool countsStates = false)
{
    private readonly Sampler sampler = new(Sampler.CapacityFor(schema), options.Seed, options.Drifts);
    private readonly Census?[] censuses = new Census?[logs.Length];

    // Long beside the horizon, so that few returns are cut short.
    private readonly int stretchLength = (int)Math.Min(Math.Max(40 / (1 - options.Discount), 2000), Sampler.CapacityFor(schema) / 10);

    /// <summary>The logs, each of which is surveyed the first time that it is read.</summary>
    public IEnumerable<LoggedStep>[] Watched => [.. logs.Select((_, index) => WatchOnce(index))];

    /// <summary>The survey, once <see cref="Watched"/> has been read.</summary>
    public Survey Finish() => Finish(censuses.Aggregate(new Census(schema, countsStates), (total, census) => total.Add(census!)));

    public Survey Finish(Census total) =>
        total.Steps > 0
            ? new(schema, total, new(sampler.Join(), options.Discount), logs)
            : throw Fail.Input($"The log has no transitions. Without next states, an episode needs two rows or a termination.");

    public StepCursor Watch(int log, Census census) =>
        new Watcher(StepCursor.Over(logs[log]), log, census, sampler, stretchLength, options.Algorithm.UsesActions());

    private IEnumerable<LoggedStep> WatchOnce(int log) =>
        StepCursor.Sequence(() => censuses[log] is null ? Watch(log, censuses[log] = new(schema, countsStates)) : logs[log].GetEnumerator());

    private sealed class Watcher(StepCursor steps, int log, Census census, Sampler sampler, int stretchLength, bool withActions) : StepCursor
    {
        private readonly List<LoggedStep> stretch = [];
        private bool isWanted = sampler.Wants(log, 0);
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
                census.Close();
                isDone = true;
                return false;
            }

            ref readonly var step = ref steps.Step;
            census.Add(step);
            if (withActions)
            {
                census.AddActions(step);
            }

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
                sampler.Offer(new(log, index, [.. stretch]));
                stretch.Clear();
            }

            (length, isWanted) = (0, sampler.Wants(log, ++index));
        }
    }
}
