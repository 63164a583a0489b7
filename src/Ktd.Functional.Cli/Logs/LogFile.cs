namespace Ktd.Functional.Cli;

/// <summary>One file as rows. It is streamed anew at each reading.</summary>
internal sealed class LogFile : IDisposable
{
    private readonly Lazy<bool> isInterleaved;

    private LogFile(Table table, int index, LogSettings settings)
    {
        Table = table;
        Index = index;
        Learns = settings.Learns;
        WithActions = settings.WithActions;
        Roles = RoleFinder.OfLog(table, settings.Given, settings.Remembered, Learns);
        RoleDoubts.Check(Roles);
        State = settings.Columns is { } columns
            ? StateLayout.Match(table, Roles[Role.State], columns, Role.State)
            : StateLayout.Infer(table, Roles[Role.State], Roles.Text);
        NextState = Roles[Role.NextState] is [_, ..] next ? StateLayout.Match(table, next, State.Columns, Role.NextState) : null;
        Times = Roles[Role.Time] is [_, ..] times ? new(table, times) : null;
        Watched = WatchedTime.Find(Roles);
        IsSorted = Times is not null;
        var mayInterleave = Roles[Role.Episode] is not [] && Roles[Role.Tenure] is [] && Times is null;
        isInterleaved = new(() => mayInterleave && EpisodeNames.AreInterleaved(table, Roles[Role.Episode]));
        if (WithActions && Learns && Roles[Role.Action] is [])
        {
            throw new DataException($"{table.File} has no action column, which this algorithm needs. Name it with --action.");
        }
    }

    public Table Table { get; }

    /// <summary>Which of its command's files this is, from 0.</summary>
    public int Index { get; }

    public ColumnRoles Roles { get; }

    public bool Learns { get; }

    public bool WithActions { get; }

    public StateLayout State { get; }

    /// <summary>Null if the next state is in the episode's next row.</summary>
    public StateLayout? NextState { get; }

    public TimeLayout? Times { get; }

    public WatchedTime? Watched { get; }

    /// <summary>Whether the rows are sorted after they are read, so that neighbours in the file may not stay so.</summary>
    public bool IsSorted { get; private set; }

    /// <summary>The latest pass that got to the end of the file.</summary>
    public RowParser? WholePass { get; set; }

    public static LogFile Open(string path, Stream standardInput, LogSettings settings, int index = 0)
    {
        var table = settings.Open(path, standardInput);
        try
        {
            return new(table, index, settings);
        }
        catch
        {
            table.Dispose();
            throw;
        }
    }

    public CellReader Cells()
    {
        var times = Times is { HasDates: false } ? Roles[Role.Time] : [];
        var states = State.NumberColumns.Concat(NextState?.NumberColumns ?? []);
        return new(Table, [.. states, .. Roles[Role.Reward], .. Roles[Role.Weight], .. times]);
    }

    /// <summary>The rows in the order of the file, parsed on a thread of their own.</summary>
    /// <exception cref="InterleavedException">The file is interleaved, and <see cref="NeedsSorting"/> was not asked first.</exception>
    public IEnumerable<LogRow> Rows(string? probabilities = null) =>
        ReadAhead.Of(() => Parser(probabilities), batchLength: Math.Clamp(20_000 / (State.Columns.Length + 1), 8, 400));

    /// <summary>Whether the rows must be sorted, which the caller then sees to. Finding out takes a pass over the names.</summary>
    public bool NeedsSorting() => IsSorted |= isInterleaved.Value;

    /// <summary>Most logs list their episodes in rising order, which needs no pass to check. A pass calls this where they do not.</summary>
    public void RequireGrouped()
    {
        if (!IsSorted && isInterleaved.Value)
        {
            throw new InterleavedException();
        }
    }

    public void Dispose() => Table.Dispose();

    private RowParser Parser(string? probabilities) =>
        new(this, probabilities is null ? null : new ColumnFinder(Table).One(probabilities, "propensity"));
}
