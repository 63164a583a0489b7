namespace Ktd.Functional.Cli;

/// <summary>The logs of one command. The first file, or a model, settles the state's columns for the rest.</summary>
internal sealed class LogSet : IDisposable
{
    private const int MostNotices = 12;

    private readonly List<LogFile> files = [];
    private readonly List<Log> logs = [];
    private readonly HashSet<string> told = [];
    private readonly Terminal terminal;
    private readonly Roles given;
    private readonly Recall? recall;

    public LogSet(Terminal terminal, IReadOnlyList<string> paths, LogFormat format, Roles given, FittedModel? model, bool withActions)
        : this(terminal, paths, new LogSettings(format, given) { WithActions = withActions }.For(model))
    {
    }

    public LogSet(Terminal terminal, IReadOnlyList<string> paths, LogSettings settings)
    {
        this.terminal = terminal;
        given = settings.Given;
        recall = settings.Recall;
        if (settings.Columns is not null)
        {
            LogTiming.RequireSame(given.Timing, settings.Remembered.Timing);
        }

        try
        {
            foreach (var path in LogPaths.Of(paths))
            {
                files.Add(LogFile.Open(path, terminal.Input, settings, files.Count));
                PastChecks.RequireColumns(files[^1], settings);
                settings = settings with { Remembered = Roles, Columns = files[0].State.Columns };
                files[^1].Table.Currencies = files[0].Table.Currencies;
            }

            var isOrderedByTime = files.Exists(file => file.Times is not null);
            logs = isOrderedByTime ? [new(files, settings)] : files.ConvertAll(file => new Log([file], settings));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Log First => logs[0];

    /// <summary>The roles of the first file, for a model to remember.</summary>
    public Roles Roles => files[0].Roles.Roles;

    public IEnumerable<string> Files => files.Select(file => file.Table.File);

    public IReadOnlyList<LogFile> AllFiles => files;

    public IEnumerable<string> ReadFingerprints => logs.Select(Fingerprints.Of).OfType<string>();

    public TransitionLog[] All => [.. logs.Select(log => log.ToTransitionLog())];

    /// <summary>About this many transitions, from the start of the first few logs.</summary>
    public TransitionLog[] Head(int steps) =>
        [.. logs.Take(8).Select(log => TransitionLog.Of(log.Rows).Take(steps / Math.Min(logs.Count, 8)))];

    /// <inheritdoc cref="Log.ProbabilitiesIn"/>
    public double[] ProbabilitiesIn(string column) => [.. logs.SelectMany(log => log.ProbabilitiesIn(column))];

    /// <summary>Says which columns were taken for what: for the first file, and for any other that differs.</summary>
    public void TellRoles()
    {
        foreach (var file in files.DistinctBy(file => string.Join('\n', RoleTable.Of(file).Select(role => role[1]))))
        {
            terminal.Notice($"Columns of {file.Table.File}:");
            TextTable.Write(terminal.Error, RoleTable.Of(file).Select(role => role.Prepend("")), labels: 3);
        }

        RoleDoubts.Warnings(files[0].Roles, given).ToList().ForEach(terminal.Warn);
    }

    /// <summary>Runs work that reads the logs under a progress bar, and then tells what the reading met, even if the work fails.</summary>
    public T Read<T>(string title, Func<T> work)
    {
        try
        {
            var result = ProgressBar.Run(terminal, title, report =>
            {
                Follow(report);
                return Regrouping(work);
            });
            CheckOrder();
            return result;
        }
        catch (KtdException failure)
        {
            // Rows that are out of order may be the cause. The settings were checked before, so what fails is the data's doing.
            CheckOrder();
            throw new DataException($"{SafeText.List(Files)}: {failure.Message}{Advice(failure)}", failure);
        }
        finally
        {
            TellNotices();
        }
    }

    /// <summary>Hands over the latest row of each episode, once it is clear that the rows are in order.</summary>
    public void ReadLastRows(Action begin, Action<Log, LogRow> take)
    {
        ReadThrough();
        begin();
        foreach (var log in logs)
        {
            foreach (var row in log.Rows.LastRows(new(), recall))
            {
                take(log, row);
            }
        }
    }

    /// <summary>The first log's rows in the order of its file, with their states extended by the model's memory.</summary>
    public IEnumerable<LogRow> ReadStates()
    {
        ReadThrough();
        return First.InFileOrder(First.Rows.States(new(), recall));
    }

    /// <summary>Warns, once the logs have been read, of those that the model has met before.</summary>
    public void WarnIfLearned(FittedModel model, string consequence)
    {
        var known = Fingerprints.In(model).ToHashSet();
        var history = model.Content.History;
        var repeating = logs.FindAll(log => log.Counts?.AlreadyLearned == 0);
        if (repeating.Find(log => history.Timing.HasDates && history.Overlaps(log.Counts?.History ?? History.None)) is { } overlapping)
        {
            terminal.Warn($"{overlapping.Name}: the model has already learned some of these episodes at these times. {consequence}");
        }
        else if (repeating.FindAll(log => Fingerprints.Of(log) is { } print && known.Contains(print)) is [_, ..] met)
        {
            var names = SafeText.List(met.Select(log => log.Name));
            terminal.Warn($"{names}: the model has already learned a log that starts with the same transitions. {consequence}");
        }
    }

    /// <summary>Warns, once the logs have been read, of state columns that give the return away.</summary>
    public void WarnOfLeaks(double discount) => Leaks.Warnings(First, discount).Take(MostNotices).ToList().ForEach(terminal.Warn);

    public void Dispose()
    {
        logs.ForEach(log => log.Dispose());
        files.ForEach(file => file.Dispose());
    }

    /// <summary>Only a whole pass shows that the rows are in order, and what has been written cannot be taken back.</summary>
    private void ReadThrough()
    {
        long Transitions(Log log) => TransitionLog.Read([log.ToTransitionLog().Remembering(recall)], null, discount: 1)[0].LongCount();
        Read("Reading", () => logs.Sum(Transitions));
        PastChecks.Warnings(logs, recall).ToList().ForEach(terminal.Warn);
    }

    // The library's messages name no flags.
    private string Advice(KtdException failure) => failure.Refusal switch
    {
        Refusal.NothingTerminates => " That is --terminated COLUMN, or --ends terminated if nothing follows an episode's last row.",
        Refusal.MinCount => " The minimum count is --min-count.",
        Refusal.NoTransitions when logs.Exists(log => log.Counts?.AlreadyLearned > 0) => " The model has already learned all of its rows.",
        Refusal.NoTransitions when First.Rows.Timing.Every is not null => " No record has a whole period after its first, up to --until.",
        _ => "",
    };

    private void Follow(Action<double> report)
    {
        var positions = new long[files.Count];
        var length = Math.Max(1.0, files.Sum(file => file.Table.Source.Length));
        var done = 0L;
        foreach (var (i, file) in files.Index())
        {
            file.Table.Source.Moved = position =>
                report(Interlocked.Add(ref done, position - Interlocked.Exchange(ref positions[i], position)) / length);
        }
    }

    private T Regrouping<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InterleavedException)
        {
            // Where one log is interleaved the rest may be too, so all are checked before the one fresh start.
            logs.ForEach(log => log.Regroup());
            return work();
        }
    }

    private void CheckOrder() => OrderChecks.Run(logs).Where(told.Add).Take(MostNotices).ToList().ForEach(terminal.Warn);

    private void TellNotices()
    {
        var notices = logs.SelectMany(LogNotices.Of).Where(told.Add).ToList();
        notices.Take(MostNotices).ToList().ForEach(terminal.Notice);
        if (notices.Count > MostNotices)
        {
            var skipped = Wording.Count(logs.Sum(log => log.Skipped), "bad row");
            terminal.Notice($"... and {notices.Count - MostNotices} more such notices; {skipped} skipped in all.");
        }
    }
}
