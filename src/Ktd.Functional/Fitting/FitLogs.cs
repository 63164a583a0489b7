namespace Ktd.Functional;

/// <summary>The checked logs of one fit, which may read them more than once.</summary>
internal sealed class FitLogs(Schema schema, IReadOnlyList<IEnumerable<LoggedStep>> sources)
{
    /// <summary>With more logs than this, none is left open between a look at its head and the pass that follows.</summary>
    private const int MostOpen = 16;

    private readonly BufferedLog[] logs = BufferedLog.Of(sources, schema);
    private LogProfile? latest;
    private LogProfile? heads;

    public Schema Schema => schema;

    public IReadOnlyList<IEnumerable<LoggedStep>> All => logs;

    /// <summary>Runs a fit. If a long log can be read only once, the fit is made from the sample of that reading.</summary>
    public static ModelContent Use(
        IReadOnlyList<TransitionLog> sources, Algorithm algorithm, Schema? schema, Func<FitLogs, ModelContent> fit)
    {
        var steps = Read(sources, algorithm, schema);
        var opened = new FitLogs(schema ?? sources[0].Schema, steps);
        try
        {
            return fit(opened);
        }
        catch (KtdException) when (opened.latest is { } profile && opened.logs.Any(log => log.HasChanged))
        {
            var sample = profile.Sample.Steps;
            var warning = FitWarning.Of(
                WarningKind.Ignored,
                $"A log was not the same when it was read again, so the model learned from {sample.Length:N0} of the",
                $"{profile.Counts.Steps:N0} transitions in the first reading. To use them all, give a log that can be read twice.");
            return fit(new(opened.Schema, [sample])).Warn([warning]);
        }
        finally
        {
            Array.ForEach(opened.logs, log => log.Dispose());
        }
    }

    /// <summary>The checked transitions of each log, as an algorithm needs them.</summary>
    public static IEnumerable<LoggedStep>[] Read(IReadOnlyList<TransitionLog> sources, Algorithm algorithm, Schema? schema) =>
        [.. TransitionLog.Read(sources, algorithm.UsesActions() ? algorithm.Name() : null, discount: 1, schema)];

    /// <summary>Whether any log is too long to be kept in memory. It reads the head of each.</summary>
    public bool AreLong()
    {
        bool IsLong(BufferedLog log)
        {
            var isLong = !log.IsKeptWhole;
            if (logs.Length > MostOpen)
            {
                log.Dispose();
            }

            return isLong;
        }

        return InParallel.Map(logs, IsLong).ToList().Contains(true);
    }

    /// <summary>One pass over the whole of the logs.</summary>
    public LogProfile Profile(ProfileSettings settings) => latest = LogProfile.Of(schema, settings, logs);

    public LogProfile ProfileHeads(ProfileSettings settings) =>
        heads ??= LogProfile.Of(schema, settings, [.. logs.Select(log => log.Head)]);
}
