namespace Ktd.Functional;

/// <summary>What a <see cref="RowLog"/> does with its rows.</summary>
internal sealed record RowSettings(EpisodeRules Rules, Timing Timing)
{
    /// <summary>Whether each episode's rows already come together, so that without times they need no sorting.</summary>
    public bool IsGrouped { get; init; }

    /// <summary>Whether episodes come in the order of the source, and not of the times at which they began.</summary>
    public bool KeepsSourceOrder { get; init; }

    /// <summary>Which of a state's numbers is the tenure, if one is.</summary>
    public int? TenureCell { get; init; }

    public Scratch Scratch { get; init; } = Scratch.InMemory;
}

/// <summary>
/// A log of rows, and their whole way to transitions: sorted if need be, made into periods, marked where a model has learned
/// them before, and cut into episodes. Rows that need sorting are read from their source only once.
/// </summary>
internal sealed class RowLog
{
    /// <summary>Stands in where periods have no state of their own.</summary>
    private static readonly Column Constant = new("constant");

    private readonly IEnumerable<LogRow> source;
    private readonly RowSettings settings;
    private readonly Lazy<SortedRows>? sorted;

    public RowLog(Column[] columns, IEnumerable<LogRow> source, RowSettings settings)
    {
        this.source = source;
        this.settings = settings;
        Columns = columns is [] ? [Constant] : columns;
        Timing = settings.Timing.Checked() with { AddedColumns = Columns.Length - columns.Length };
        if (Timing.HasTime || !settings.IsGrouped)
        {
            sorted = new(() => new(source, Timing.HasTime, settings.KeepsSourceOrder, settings.Scratch));
        }
    }

    /// <summary>The columns of a state: those of the source's rows, and then any that are added on the way.</summary>
    public Column[] Columns { get; }

    public Timing Timing { get; }

    public EpisodeRules Rules => settings.Rules;

    /// <summary>The rows with their whole states, each episode's together and in order.</summary>
    public IEnumerable<LogRow> Rows(PassCounts counts)
    {
        var rows = sorted?.Value.Read() ?? source;
        if (Timing.Every is { } unit)
        {
            var grid = new PeriodGrid(unit, Timing.Until, sorted!.Value.Times);
            rows = Periods.Of(rows, grid, counts);
        }
        else if (Timing.HasTenure)
        {
            rows = Tenures.Expand(rows, settings.TenureCell, Rules.Ends, counts);
        }
        else if (Timing.HasTime)
        {
            counts.Ties = sorted!.Value.Ties;
        }

        return Timing.AddedColumns == 0 ? rows : WithConstant(rows);
    }

    /// <summary>The rows that are not skipped, with their states extended by a model's memory, if it has one.</summary>
    public IEnumerable<LogRow> States(PassCounts counts, Recall? recall)
    {
        var memory = recall is null ? null : new MemoryPass(recall.Memory, TransitionLog.Joins);
        foreach (var row in RowsFor(counts, recall))
        {
            var extended = memory?.Extend(row) ?? row;
            if (row.Kind != RowKind.Skipped)
            {
                yield return extended;
            }
        }
    }

    /// <summary>The latest row of each episode. For periods, that is the start of the one after the last.</summary>
    public IEnumerable<LogRow> LastRows(PassCounts counts, Recall? recall = null)
    {
        LogRow? latest = null;
        foreach (var row in States(counts, recall))
        {
            if (latest is { } before && (row.Episode != before.Episode || EndsUnnamed(before)))
            {
                yield return before;
            }

            latest = row;
        }

        if (latest is { } last)
        {
            yield return last;
        }
    }

    public StepCursor Open(LogRequest request, Action<PassCounts> finished)
    {
        var counts = new PassCounts();
        var rows = RowsFor(counts, request.Recall);
        if (request.Learned is { Marks.Count: > 0 } history)
        {
            rows = LearnedRows.Mark(rows, Rows(new()), history, counts);
        }

        var rules = Rules with
        {
            HasActions = Rules.HasActions && request.UsesActions,
            MayStayOpen = Rules.MayStayOpen && !(Timing.HasTime && Rules.HasNames),

            // A state that is blind to its age has one chance of ending in every period, which whole returns would not weigh evenly.
            CutsEachStep = Timing.HasTenure && settings.TenureCell is null,
            Discount = Timing.Per is { } unit ? (from, to) => Math.Pow(request.Discount, unit.Between(from, to)) : null,
        };
        return new RowCursor(rows, this, rules, counts, finished) { Memory = request.StartMemory() };
    }

    private static bool EndsUnnamed(in LogRow row) => row.Episode is null && row.Flag != Ending.Continuing;

    private static IEnumerable<LogRow> WithConstant(IEnumerable<LogRow> rows)
    {
        var one = Observation.Of(1);
        return rows.Select(row => row with { State = one });
    }

    private IEnumerable<LogRow> RowsFor(PassCounts counts, Recall? recall) =>
        recall?.WithWholePasts(Rows(counts), Timing) ?? Rows(counts);
}
