namespace Ktd.Functional.Cli;

/// <summary>The logs of one command. The first, or a model, settles the state's columns for the rest.</summary>
internal sealed class LogSet : IDisposable
{
    private const int MostNotices = 12;
    private readonly List<Log> logs = [];
    private readonly HashSet<string> told = [];
    private readonly Terminal terminal;

    public LogSet(Terminal terminal, IReadOnlyList<string> paths, LogFormat format, Roles given, FittedModel? model, bool withActions)
    {
        this.terminal = terminal;
        if (paths.CountBy(path => path == "-" || path == "" ? path : Path.GetFullPath(path)).FirstOrDefault(path => path.Value > 1).Key is { } twice)
        {
            throw new UsageException($"The log {twice} is given twice, which would count its episodes twice.");
        }

        try
        {
            foreach (var path in paths)
            {
                var first = logs.FirstOrDefault();
                var remembered = first?.Roles ?? (model is null ? Roles.Empty : Roles.Of(model));
                logs.Add(Log.Open(path, terminal.Input, format, given, remembered, first?.State.Columns ?? model?.Columns.ToArray(), withActions));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Log First => logs[0];

    public IEnumerable<string> Files => logs.Select(log => log.Table.File);

    public IEnumerable<string> ReadFingerprints => logs.Select(log => log.Fingerprint).OfType<string>();

    public TransitionLog[] All => [.. logs.Select(log => log.ToTransitionLog())];

    /// <summary>About this many transitions, from the start of the first few logs.</summary>
    public TransitionLog[] Head(int steps) => [.. logs.Take(8).Select(log => log.ToTransitionLog(steps / Math.Min(logs.Count, 8)))];

    /// <summary>Says which columns were taken for what: for the first log, and for any other that differs.</summary>
    public void TellRoles()
    {
        foreach (var log in logs.DistinctBy(log => string.Join('\n', Describe(log).Select(role => role[1]))))
        {
            terminal.Notice($"Columns of {log.Table.File}:");
            TextTable.Write(terminal.Error, Describe(log).Select(role => role.Prepend("")), labels: 3);
        }

        First.State.Doubts(First.Table).ToList().ForEach(terminal.Warn);
    }

    /// <summary>Runs work that reads the logs under a progress bar, and then tells what the reading met, even if the work fails.</summary>
    public T Read<T>(string title, Func<T> work)
    {
        var (positions, length) = (new long[logs.Count], Math.Max(1.0, logs.Sum(log => log.Table.Source.Length)));
        try
        {
            return ProgressBar.Run(terminal, title, report =>
            {
                var done = 0L;
                foreach (var (i, log) in logs.Index())
                {
                    log.Table.Source.Moved = position =>
                        report(Interlocked.Add(ref done, position - Interlocked.Exchange(ref positions[i], position)) / length);
                }

                try
                {
                    return work();
                }
                catch (InterleavedException)
                {
                    // Where one log is interleaved the rest may be too, so all are checked before the one fresh start.
                    logs.ForEach(log => log.FindInterleaving());
                    return work();
                }
            });
        }
        catch (KtdException failure)
        {
            // The settings were checked before any log was opened, so what fails now is the data's doing.
            throw new DataException($"{SafeText.List(Files)}: {failure.Message}{Advice(failure)}", failure);
        }
        finally
        {
            var notices = logs.SelectMany(log => log.Notices).Where(told.Add).ToList();
            notices[..Math.Min(notices.Count, MostNotices)].ForEach(terminal.Notice);
            if (notices.Count > MostNotices)
            {
                terminal.Notice(
                    $"... and {notices.Count - MostNotices} more such notices; {Wording.Count(logs.Sum(log => log.Skipped), "bad row")} skipped in all.");
            }
        }
    }

    /// <summary>Warns, once the logs have been read, of those that the model has met before.</summary>
    public void WarnIfLearned(FittedModel model, string consequence)
    {
        var known = Fingerprints.In(model).ToHashSet();
        if (logs.FindAll(log => log.Fingerprint is { } print && known.Contains(print)) is [_, ..] met)
        {
            var files = SafeText.List(met.Select(log => log.Table.File));
            terminal.Warn($"{files}: the model has already learned a log that starts with the same transitions. {consequence}");
        }
    }

    public void Dispose() => logs.ForEach(log => log.Dispose());

    // The library's messages name no flags.
    private static string Advice(KtdException failure) =>
        failure.Message.StartsWith("With γ = 1", StringComparison.Ordinal)
            ? " That is --terminated COLUMN, or --ends terminated if nothing follows an episode's last row."
        : failure.Message.Contains("minimum count", StringComparison.Ordinal) ? " The minimum count is --min-count."
        : "";

    private static IEnumerable<string[]> Describe(Log log)
    {
        var text = log.State.Columns.Where(column => column.Kind == ColumnKind.Text).Select(column => column.Name).ToHashSet();
        foreach (var role in Enum.GetValues<Role>())
        {
            var names = log.Casting[role].Select(column => log.Table.Names[column]).ToList();
            var isUnused = role is Role.Action or Role.NextAction && !log.WithActions;
            var described = (role, names.Count) switch
            {
                (Role.State, _) => SafeText.List(names.Select(name => text.Contains(name) ? $"{name} (text)" : name)),
                (Role.NextState, 0) => "(the episode's next row)",
                (Role.Episode, 0) => "(none, so each row follows on from the one before; --episode names a column)",
                (_, 0) => null,
                _ => SafeText.List(names) + (isUnused ? " (not used: this algorithm values states)" : ""),
            };
            if (described is not null)
            {
                yield return [Roles.Word(role), described];
            }
        }

        var unused = Enumerable.Range(0, log.Table.Names.Length).Except(Enum.GetValues<Role>().SelectMany(role => log.Casting[role])).ToList();
        if (unused.Count > 0)
        {
            yield return ["not used", SafeText.List(unused.Select(column => log.Table.Names[column]))];
        }
    }
}
