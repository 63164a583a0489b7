namespace Ktd.Functional.Cli;

/// <summary>One file as transitions, with each episode's together and in order. It is streamed anew at each reading.</summary>
internal sealed class Log : IDisposable
{
    private readonly Lazy<EpisodeIndex?> interleaving;

    // Passes that are abandoned part-way do not count.
    private PassTally? wholePass;

    private Log(Table table, Casting casting, IReadOnlyList<Column>? columns, bool withActions)
    {
        (Table, Casting, Roles, WithActions) = (table, casting, casting.Roles, withActions);
        State = columns is null
            ? StateLayout.Infer(table, casting[Role.State], casting.Text)
            : StateLayout.Match(table, casting[Role.State], columns, Role.State);
        NextState = casting[Role.NextState] is [_, ..] next ? StateLayout.Match(table, next, State.Columns, Role.NextState) : null;
        interleaving = new(() => casting.Single(Role.Episode) is { } column ? EpisodeIndex.IfInterleaved(table, column) : null);
        BatchRows = 32_000_000 / (200 + (16 * State.Columns.Length));
        if (withActions && casting.Single(Role.Action) is null)
        {
            throw new DataException($"{table.File} has no action column, which this algorithm needs. Name it with --action.");
        }
    }

    public Table Table { get; }

    public Casting Casting { get; }

    public Roles Roles { get; }

    public bool WithActions { get; }

    public StateLayout State { get; }

    /// <summary>Null if the next state is in the episode's next row.</summary>
    public StateLayout? NextState { get; }

    /// <summary>How many rows of an interleaved log are put in order at a time.</summary>
    public int BatchRows { get; set; }

    public long Skipped => wholePass?.Skipped ?? 0;

    /// <summary>Known once a whole pass is done, unless the log is very short.</summary>
    public string? Fingerprint { get; private set; }

    /// <summary>What the last whole pass met.</summary>
    public IEnumerable<string> Notices
    {
        get
        {
            var (tally, file) = (wholePass ?? new PassTally(false), Table.File);
            List<string> notices = [.. Table.Notices, .. tally.SkipNotice()];
            if (interleaving is { IsValueCreated: true, Value: { } index })
            {
                notices.Add($"{file}: the rows of its {Wording.Count(index.Rows.Count, "episode")} are interleaved, and were grouped by episode.");
            }

            if (tally.Unflagged > 0 && Roles.Ends is null)
            {
                notices.Add(
                    $"{file}: {Wording.Count(tally.Unflagged, "episode")} stopped with no end flag, counted as truncated (--ends terminated if nothing follows).");
            }

            if (tally.Jumps > 0)
            {
                notices.Add(
                    $"{file}: {Wording.Count(tally.Jumps, "row")} did not start at the next state of the row before; the episode is cut there.");
            }

            if (tally.Revivals is ( > 0 and var count, var line))
            {
                notices.Add(
                    $"warning: {Table.Place(line)}: the episode goes on after it terminated ({Wording.Count(count, "such row")}). " +
                    "Each is read as the start of a new episode. Are the rows in order of time, and is the flag set only at the end?");
            }

            return notices;
        }
    }

    /// <param name="remembered">The roles that a model or an earlier log had.</param>
    /// <param name="columns">The state's columns, if a model or an earlier log has settled them.</param>
    public static Log Open(
        string path, Stream standardInput, LogFormat format, Roles given, Roles remembered, IReadOnlyList<Column>? columns, bool withActions)
    {
        var table = Table.Open(path, standardInput, format, [.. given.Names, .. remembered.Names]);
        try
        {
            return new Log(table, Casting.OfLog(table, given, remembered), columns, withActions);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public CellReader Cells() => new(Table, [.. State.NumberColumns, .. NextState?.NumberColumns ?? [], .. Casting[Role.Reward]]);

    public TransitionLog ToTransitionLog(int? firstSteps = null)
    {
        var steps =
            ReadAhead.Of(firstSteps is { } count ? Steps().Take(count) : Steps(), batchLength: Math.Clamp(20_000 / State.Columns.Length, 8, 512));
        return WithActions ? TransitionLog.Of(State.Columns, steps) : TransitionLog.Of(State.Columns, steps.Select(step => step.WithoutActions()));
    }

    /// <summary>Takes a pass over the episodes' names, once. Null if each episode's rows are together.</summary>
    public EpisodeIndex? FindInterleaving() => interleaving.Value;

    /// <summary>Most logs list their episodes in rising order, which needs no pass of its own to check.</summary>
    /// <exception cref="InterleavedException">The log is interleaved, and <see cref="FindInterleaving"/> was not called first.</exception>
    public IEnumerable<LogStep> Steps()
    {
        var (index, tally) = (interleaving.IsValueCreated ? interleaving.Value : null, new PassTally(Table.Format.SkipBadRows));
        var (joiner, first) = (new Joiner(this, tally), new List<LogStep>());
        using var parser = new RowParser(this, index, tally);
        using var regrouper = index is null ? null : new Regrouper(index, BatchRows);
        while (regrouper is not null && parser.Read(out var row))
        {
            regrouper.Add(row);
        }

        for (var more = true; more;)
        {
            more = Advance(parser, regrouper, joiner);
            for (var i = 0; i < joiner.Ready.Count; i++)
            {
                if (first.Count < Fingerprints.Steps)
                {
                    first.Add(joiner.Ready[i]);
                }

                yield return joiner.Ready[i];
            }
        }

        (wholePass, Fingerprint) = (tally, Fingerprints.Of(first));
    }

    public void Dispose() => Table.Dispose();

    private static bool Advance(RowParser parser, Regrouper? regrouper, Joiner joiner)
    {
        if (regrouper is null ? parser.Read(out var row) : regrouper.Read(out row))
        {
            joiner.Take(row);
            return true;
        }

        joiner.Finish();
        return false;
    }
}
