global using LoggedStep = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;
global using LogRow = Ktd.Functional.LogRow<Ktd.Functional.Observation, string>;

namespace Ktd.Functional.Cli;

/// <summary>The files whose rows the core makes into one log: a file by itself, or all of them if times order their rows.</summary>
internal sealed class Log : IDisposable
{
    private readonly RowSettings settings;
    private readonly LogSettings reading;
    private FileStream? spill;
    private FileStream? reorderSpill;

    public Log(IReadOnlyList<LogFile> files, LogSettings reading)
    {
        Files = files;
        this.reading = reading;
        var roles = First.Roles;
        var rules = new EpisodeRules
        {
            HasNames = roles[Role.Episode] is not [],
            HasNextStates = files.Any(file => file.NextState is not null),
            HasActions = reading.WithActions,
            Ends = roles.Roles.Ends,
            SkipsBadRows = reading.Format.SkipBadRows,
            Refusal = fault => new BadRowException(ProblemOf(fault)),
        };
        settings = new(rules, LogTiming.Of(files))
        {
            IsGrouped = true,
            KeepsSourceOrder = !reading.Learns,
            TenureCell = First.State.NumberCellOf(roles.Single(Role.Tenure)),
            Scratch = new(() => spill = TemporaryFile.Create(), reading.RunBytes ?? Scratch.UsualRunBytes),
        };
        Rows = RowsWith(settings);
    }

    public IReadOnlyList<LogFile> Files { get; }

    public LogFile First => Files[0];

    public string Name => SafeText.List(Files.Select(file => file.Table.File));

    public RowLog Rows { get; private set; }

    public bool IsRegrouped { get; private set; }

    /// <summary>What the latest whole pass met. Passes that are abandoned part-way do not count.</summary>
    public PassCounts? Counts { get; set; }

    public long Skipped => Files.Sum(file => file.WholePass?.Skipped.Count ?? 0) + (Counts?.Faults ?? 0);

    public TransitionLog ToTransitionLog() => TransitionLog.Of(Rows).Watched(null, counts => Counts = counts);

    /// <summary>Groups the rows by episode from now on, if they are interleaved.</summary>
    public void Regroup()
    {
        if (!IsRegrouped && First.Times is null && First.NeedsSorting())
        {
            PartOrder.Check(First);
            Rows = RowsWith(settings with { IsGrouped = false });
            IsRegrouped = true;
        }
    }

    /// <summary>A column's probability for each of the log's transitions, in their order.</summary>
    public double[] ProbabilitiesIn(string column)
    {
        using var twin = new Log(Files, reading with { Probabilities = column });
        if (IsRegrouped)
        {
            twin.Regroup();
        }

        return [.. TransitionLog.Read([twin.ToTransitionLog()], "compare", discount: 1)[0].Select(step => step.Reward)];
    }

    /// <summary>Rows of the first file, back in the order of its lines.</summary>
    public IEnumerable<LogRow> InFileOrder(IEnumerable<LogRow> rows)
    {
        var byLine = rows.Select(row => row with { Episode = null, Time = row.Place.Line, Tiebreak = 0 });
        var scratch = new Scratch(() => reorderSpill = TemporaryFile.Create(), Scratch.UsualRunBytes);
        return new SortedRows(byLine, hasTime: true, keepsSourceOrder: true, scratch).Read();
    }

    public LogFile FileOf(RowPlace place) => Files.First(file => file.Index == place.Source);

    public string Place(RowPlace place) => FileOf(place).Table.Place(place.Line);

    public string ProblemOf(RowFault fault)
    {
        var file = FileOf(fault.Place);
        var columns = file.Roles[fault.Lack == RowLack.Reward ? Role.Reward : Role.NextState];
        var place = columns is [var column, ..] ? file.Table.Place(fault.Place.Line, column) : Place(fault.Place);
        if (fault.Lack == RowLack.NextState)
        {
            return $"{place}: there is no next state, and no flag says that the episode terminated. " +
                "If its last row does, pass --ends terminated; if the record only stops, --ends truncated.";
        }

        var advice = settings.Rules.HasNames ? "" : " If it ends here, mark that with --episode or a flag.";
        return $"{place}: there is no reward, but the episode goes on.{advice}";
    }

    public void Dispose()
    {
        spill?.Dispose();
        reorderSpill?.Dispose();
    }

    private RowLog RowsWith(RowSettings chosen) =>
        new(First.State.Columns, Files is [var only] ? RowsOf(only) : Files.SelectMany(RowsOf), chosen);

    private IEnumerable<LogRow> RowsOf(LogFile file) => file.Rows(reading.Probabilities);
}
