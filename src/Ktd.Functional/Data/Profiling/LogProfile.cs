namespace Ktd.Functional;

/// <summary>What a profile of some logs should gather.</summary>
/// <param name="Discount">γ, for the sample's returns.</param>
/// <param name="Seed">Draws the sample.</param>
/// <param name="KeepsLatest">Whether the sample is the end of the logs, and not a random part.</param>
/// <param name="WithActions">Whether actions are counted.</param>
/// <param name="MostStates">How many different whole states are counted: 0 for none.</param>
internal sealed record ProfileSettings(
    double Discount, long Seed, bool KeepsLatest, bool WithActions, int MostStates = Frequencies<Observation>.DefaultLimit)
{
    /// <summary>Whether the states will be a table, even if they look like measurements.</summary>
    public bool IsForTable { get; init; }
}

/// <summary>What one pass shows of some logs: counts over all of them, and a bounded sample of whole episodes.</summary>
internal sealed record LogProfile(Schema Schema, LogCounts Counts, Sample Sample)
{
    /// <summary>What has been worked out from it. Copies with another sample share this, so keys must name the sample.</summary>
    public Memo Memo { get; } = new();

    /// <summary>Whether the sample holds every transition.</summary>
    public bool IsWhollySampled => Sample.Steps.Length >= Counts.Steps;

    /// <summary>Reads the logs, several at once.</summary>
    public static LogProfile Of(Schema schema, ProfileSettings settings, IReadOnlyList<IEnumerable<LoggedStep>> logs)
    {
        var profiler = new Profiler(schema, settings);
        return profiler.Finish(InParallel.Map(logs.Index(), log => profiler.Read(log.Index, log.Item)));
    }

    /// <summary>The visits to each state: over the whole logs if they were counted, and otherwise over the sample.</summary>
    public Frequencies<Observation> StateVisits()
    {
        if (Counts.States is { } counted)
        {
            return counted;
        }

        var visits = new Frequencies<Observation>();
        foreach (var step in Sample.Steps)
        {
            visits.Add(step.State, step.Weight ?? 1);
            if (step is { Ending: Ending.Truncated, NextStateIsUnknown: false })
            {
                visits.Add(step.NextState, step.Weight ?? 1);
            }
        }

        return visits;
    }
}
