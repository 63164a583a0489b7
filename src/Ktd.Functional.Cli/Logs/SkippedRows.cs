namespace Ktd.Functional.Cli;

/// <summary>The bad rows of one pass over a file.</summary>
internal sealed class SkippedRows(bool skipsBadRows)
{
    public long Count { get; private set; }

    public string? FirstProblem { get; private set; }

    public IEnumerable<string> Notices => NoticesOf(Count, FirstProblem);

    public static IEnumerable<string> NoticesOf(long count, string? firstProblem) =>
        count == 0 ? [] : [$"skipped {Wording.Count(count, "bad row")}. The first: {firstProblem}"];

    /// <summary>Counts the row if bad rows are skipped, and throws if not.</summary>
    public void Reject(BadRowException bad)
    {
        if (!skipsBadRows)
        {
            throw bad;
        }

        Count++;
        FirstProblem ??= bad.Problem;
    }
}
