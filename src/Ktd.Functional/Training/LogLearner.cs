namespace Ktd.Functional;

/// <summary>A learner of logs, with the types of its state and its inputs hidden.</summary>
internal abstract class LogLearner
{
    /// <param name="start">What to go on from, or null for the prior.</param>
    /// <param name="logs">The transitions. Each log ends its episode before the next one starts.</param>
    /// <param name="continues">Whether the first log carries on the episode that <paramref name="start"/> is in.</param>
    /// <param name="steps">About how many transitions there are.</param>
    public abstract Solution Learn(Solution? start, IReadOnlyList<IEnumerable<LoggedStep>> logs, bool continues, long steps);

    /// <summary>What one fit to all their episodes would have learned. The plan must be summable.</summary>
    public abstract Solution Merge(IEnumerable<Solution> parts);

    /// <summary>The mean and deviation of the model's output, for a learner that keeps a belief.</summary>
    public virtual Estimate? Estimate(Solution solution, Observation state, string action) => null;
}
