namespace Ktd.Functional;

/// <summary>What a model's earlier logs lend to the last rows of new ones.</summary>
/// <param name="Donors">The moves that the model has kept.</param>
/// <param name="IsLastResort">Whether to use them only if the new logs have hardly any of their own.</param>
internal sealed record EarlierMoves(Items<Donor> Donors, bool IsLastResort);

/// <summary>Logs as a learner reads them, in as many passes as it needs: with missing cells filled in and last rows completed.</summary>
internal sealed class PreparedLogs(IReadOnlyList<BufferedLog> logs, Imputation imputation, EarlierMoves earlier, bool withActions)
{
    /// <summary>With more logs than this, none is left open between a look at its head and the pass that follows.</summary>
    private const int MostOpen = 16;

    private readonly ImputedLog[] imputed = [.. logs.Select(log => new ImputedLog(log, imputation))];
    private Lazy<Successors>? successors;
    private ImputedLog[]? heads;
    private LogProfile? headProfile;

    public Schema Schema => imputation.Filled;

    public Imputation Imputation => imputation;

    /// <summary>The transitions. Last rows borrow from the sample of the latest profile, or else from the heads of the logs.</summary>
    public IReadOnlyList<IEnumerable<LoggedStep>> All => [.. imputed.Select(log => Completing(log, Successors))];

    /// <summary>The latest profile of the whole logs, if one was made.</summary>
    public LogProfile? Whole { get; private set; }

    /// <summary>Whether a pass failed at a missing number, which calls for an <see cref="Functional.Imputation"/> of these logs.</summary>
    public bool MetUnknownGap => imputed.Concat(heads ?? []).Any(log => log.MetUnknownGap);

    /// <summary>How many states had a missing cell in each column, in the latest pass.</summary>
    public IEnumerable<(string Column, long Count)> Missing =>
        from entry in imputed.SelectMany(log => log.Missing)
        group entry.Value by entry.Key into column
        select (column.Key, column.Sum());

    private ImputedLog[] Heads
    {
        get
        {
            AreLong();
            return heads ??= [.. logs.Select(log => new ImputedLog(log.Head, imputation))];
        }
    }

    private Lazy<Successors> Successors => successors ??= SuccessorsOf(Heads.SelectMany(log => log));

    /// <summary>Whether any log is too long to be kept in memory. It reads the head of each.</summary>
    public bool AreLong()
    {
        bool IsLong(BufferedLog log)
        {
            var isLong = !log.IsKeptWhole;
            if (logs.Count > MostOpen)
            {
                log.Dispose();
            }

            return isLong;
        }

        return InParallel.Map(logs, IsLong).ToList().Contains(true);
    }

    /// <summary>Whether they are long, and their heads can stand for them. Last rows need donors from the whole.</summary>
    public bool HeadsSuffice() => AreLong() && !logs.Any(log => log.Head.Exists(step => step.NextStateIsUnknown));

    /// <summary>One pass over the whole of the logs.</summary>
    public LogProfile Profile(ProfileSettings settings) => Whole = Completed(LogProfile.Of(Schema, settings, imputed));

    public LogProfile ProfileHeads(ProfileSettings settings) => headProfile ??= Completed(LogProfile.Of(Schema, settings, Heads));

    private static IEnumerable<LoggedStep> Completing(ImputedLog log, Lazy<Successors> successors) =>
        StepCursor.Sequence(() => new CompletingCursor(StepCursor.Over(log), successors));

    private LogProfile Completed(LogProfile profile)
    {
        var sample = profile.Sample;
        successors = SuccessorsOf(sample.Steps);
        var hasLastRows = Array.Exists(sample.Steps, step => step.NextStateIsUnknown);
        return hasLastRows ? profile with { Sample = sample.CompletedBy(successors.Value) } : profile;
    }

    // Most logs have no last rows, and never pay for this.
    private Lazy<Successors> SuccessorsOf(IEnumerable<LoggedStep> steps) => new(() =>
    {
        var own = Donor.In(steps, withActions).ToList();
        var areFew = own.Count < steps.Count(step => step.NextStateIsUnknown) / 10.0;
        return new(earlier.IsLastResort && !areFew ? own : [.. earlier.Donors.All, .. own], withActions);
    });

    private sealed class CompletingCursor(StepCursor steps, Lazy<Successors> successors) : PatchingCursor(steps)
    {
        protected override bool NeedsPatch(in LoggedStep step) => step.NextStateIsUnknown;

        protected override LoggedStep Patch(in LoggedStep step) => successors.Value.Complete(step);
    }
}
