namespace Ktd.Functional;

/// <summary>One pass over a log, which feeds a cutter and lends the transitions that it settles.</summary>
/// <param name="rules">How to cut the log.</param>
/// <param name="counts">Where to count what is met.</param>
/// <param name="finished">Is told the counts if the pass gets to the end.</param>
internal abstract class EpisodeCursor(EpisodeRules rules, PassCounts counts, Action<PassCounts> finished) : StepCursor
{
    private int index = -1;
    private bool isFinished;

    public override ref readonly LoggedStep Step => ref Cutter.Settled[index];

    protected EpisodeCutter<Observation, string> Cutter { get; } = new(rules, TransitionLog.Joins, counts);

    protected PassCounts Counts => counts;

    /// <summary>How many of the first transitions to keep in the counts.</summary>
    protected int HeadLength { get; init; }

    public override bool MoveNext()
    {
        for (index++; index >= Cutter.Settled.Length; index = 0)
        {
            if (isFinished)
            {
                finished(counts);
                return false;
            }

            isFinished = !Feed();
        }

        if (counts.Head.Count < HeadLength)
        {
            counts.Head.Add(Step);
        }

        return true;
    }

    /// <summary>Gives the cutter one more item. At the end of the log it finishes the cutter instead, and returns false.</summary>
    protected abstract bool Feed();
}
