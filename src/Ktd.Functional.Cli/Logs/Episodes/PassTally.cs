namespace Ktd.Functional.Cli;

/// <summary>What one pass over a file met that the user should hear of.</summary>
internal sealed class PassTally(bool skipsBadRows)
{
    private string? firstProblem;

    public long Skipped { get; private set; }

    /// <summary>Episodes that stopped with no flag.</summary>
    public long Unflagged { get; set; }

    /// <summary>Rows within an episode that do not start where the row before ended.</summary>
    public long Jumps { get; set; }

    /// <summary>Rows that follow a terminated row of their own episode, and the line of the first.</summary>
    public (long Count, long FirstLine) Revivals { get; set; }

    /// <summary>Counts the row if bad rows are skipped, and throws if not.</summary>
    public void Reject(BadRowException bad)
    {
        if (!skipsBadRows)
        {
            throw bad;
        }

        Skipped++;
        firstProblem ??= bad.Problem;
    }

    public IEnumerable<string> SkipNotice() => Skipped == 0 ? [] : [$"skipped {Wording.Count(Skipped, "bad row")}. The first: {firstProblem}"];
}
