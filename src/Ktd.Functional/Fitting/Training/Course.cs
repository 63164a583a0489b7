namespace Ktd.Functional;

/// <summary>A learner with its types hidden, and the fastest accurate way to run it over logs.</summary>
internal abstract class Course
{
    public abstract bool HasSummaries { get; }

    /// <param name="start">The state to go on from, or null for the prior.</param>
    /// <param name="logs">The transitions. Each log ends its episode before the next one starts.</param>
    /// <param name="continues">Whether the first log carries on the episode that <paramref name="start"/> is in.</param>
    /// <param name="steps">About how many transitions there are.</param>
    public abstract ISavable Learn(ISavable? start, IEnumerable<LoggedStep>[] logs, bool continues, long steps);

    public abstract ISavable Merge(IEnumerable<ISavable> states);
}

internal sealed class Course<TState, TInput>(
    Reducer<TState, TInput> learner, Func<IEnumerable<LoggedStep>, IEnumerable<TInput>> convert, Summariser<TState, TInput>? summariser, int parameters) : Course
    where TState : class, ISavable
    where TInput : ITransition
{
    /// <summary>Past this, the several matrices of a summary take gigabytes, where the filter needs one.</summary>
    private const int MaxSummarised = 5000;

    /// <summary>
    /// The rounding error to accept where there is no better way: in a merge, and for LSTD, whose recursion is no more accurate than
    /// its sums.
    /// </summary>
    private const double LooseTolerance = 1e-3;

    public override bool HasSummaries => summariser is not null;

    public override ISavable Learn(ISavable? start, IEnumerable<LoggedStep>[] logs, bool continues, long steps)
    {
        // A summary's O(p³) solve pays only when there are more transitions than parameters.
        if (summariser is not null && !continues && steps > parameters && parameters <= MaxSummarised
            && summariser.Solve(Summarise(summariser, (TState?)start, logs)) is ({ } solved, var error)
            && error <= (solved is LstdState ? LooseTolerance : 1e-6))
        {
            return solved;
        }

        var state = (TState?)start ?? learner.Initial;
        for (var i = 0; i < logs.Length; i++)
        {
            state = learner.Resume(i == 0 && continues ? state : learner.EndEpisode(state)).Fold(convert(logs[i]));
        }

        return state;
    }

    public override ISavable Merge(IEnumerable<ISavable> states) =>
        summariser!.Solve(Total(Summary.Empty, InParallel.Map(states.Cast<TState>(), summariser.FromState))) is ({ } merged, <= LooseTolerance)
            ? merged
            : throw Fail.Input(
                $"The models are too ill-conditioned to merge accurately. Fit their logs together, or fit them again with scaled features or a smaller prior variance.");

    private static Summary Total(Summary first, IEnumerable<Summary> rest) => rest.Aggregate(first, (sum, next) => sum.Merge(next));

    private Summary Summarise(Summariser<TState, TInput> sums, TState? start, IEnumerable<LoggedStep>[] logs) => (start, logs) switch
    {
        (null, [var only]) => sums.FoldParallel(convert(only)),
        (_, [var only]) => sums.Resume(sums.FromState(start)).Fold(convert(only)),
        _ => Total(start is null ? Summary.Empty : sums.FromState(start), InParallel.Map(logs, log => sums.Fold(convert(log)))),
    };
}
