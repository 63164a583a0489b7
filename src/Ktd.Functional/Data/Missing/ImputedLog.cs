using System.Collections;

namespace Ktd.Functional;

/// <summary>A log whose missing cells are filled in, and counted.</summary>
internal sealed class ImputedLog(IEnumerable<LoggedStep> source, Imputation imputation) : IEnumerable<LoggedStep>
{
    private readonly Imputation imputation = imputation;

    /// <summary>For each column with missing cells, how many states had one, in the latest pass.</summary>
    public Dictionary<string, long> Missing { get; private set; } = [];

    /// <summary>Whether a pass failed at a missing number that the imputation has nothing for.</summary>
    public bool MetUnknownGap { get; private set; }

    public IEnumerator<LoggedStep> GetEnumerator()
    {
        Missing = [];
        return new Cursor(this, StepCursor.Over(source));
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private LoggedStep Fill(in LoggedStep step)
    {
        var goesOn = step.Ending != Ending.Terminated;
        var filled = step.Map(imputation.Fill);
        if (Imputation.HasMissing(filled.State) || (goesOn && Imputation.HasMissing(filled.NextState)))
        {
            MetUnknownGap = true;
            throw Fail.Input($"A number is missing from a state, in a column that had none missing when the log was first read.");
        }

        // A next state is counted when a transition begins with it, unless its record stops there.
        Count(step.State);
        if (step is { Ending: Ending.Truncated, NextStateIsUnknown: false })
        {
            Count(step.NextState);
        }

        return filled;
    }

    private void Count(Observation state)
    {
        foreach (var column in Imputation.HasMissing(state) ? imputation.MissingIn(state) : [])
        {
            Missing[column] = Missing.GetValueOrDefault(column) + 1;
        }
    }

    private sealed class Cursor(ImputedLog log, StepCursor steps) : PatchingCursor(steps)
    {
        private readonly bool addsColumns = log.imputation.Gaps.Count > 0;

        protected override bool NeedsPatch(in LoggedStep step) =>
            addsColumns || Imputation.HasMissing(step.State) || (step.Ending != Ending.Terminated && Imputation.HasMissing(step.NextState));

        protected override LoggedStep Patch(in LoggedStep step) => log.Fill(step);
    }
}
