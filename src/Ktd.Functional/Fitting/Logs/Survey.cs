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
            foreach (var step in surveyor.Watch(index, census))
            {
                whole = whole?.Count < room ? whole : null;
                whole?.Add(step);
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

    public IEnumerable<LoggedStep> Watch(int log, Census census)
    {
        var stretch = new List<LoggedStep>();
        var (index, length, isWanted, withActions) = (0L, 0, sampler.Wants(log, 0), options.Algorithm.UsesActions());
        foreach (var step in logs[log])
        {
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
                Offer();
                (length, isWanted) = (0, sampler.Wants(log, ++index));
            }

            yield return step;
        }

        Offer();
        census.Close();

        void Offer()
        {
            if (stretch.Count > 0)
            {
                sampler.Offer(new(log, index, [.. stretch]));
                stretch.Clear();
            }
        }
    }

    private Deferred WatchOnce(int log) =>
        new(() => censuses[log] is null ? Watch(log, censuses[log] = new(schema, countsStates)) : logs[log]);

    /// <summary>Picks its source at each reading, without an iterator's cost for each transition.</summary>
    private sealed class Deferred(Func<IEnumerable<LoggedStep>> source) : IEnumerable<LoggedStep>
    {
        public IEnumerator<LoggedStep> GetEnumerator() => source().GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
