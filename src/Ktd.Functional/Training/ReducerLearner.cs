namespace Ktd.Functional;

/// <summary>Runs a reducer over logs in the fastest accurate way: through its summaries where it can, and otherwise step by step.</summary>
internal sealed class ReducerLearner<TState, TInput>(
    ValueModel model, Reducer<TState, TInput> reducer, Func<IEnumerable<LoggedStep>, IEnumerable<TInput>> convert) : LogLearner
    where TState : class, ISavable
    where TInput : ITransition
{
    /// <summary>Past this, the several matrices of a summary take gigabytes, where the filter needs one.</summary>
    private const int MaxSummarised = 5000;

    private const double Tolerance = 1e-6;

    /// <summary>The rounding error to accept in a merge, and for LSTD, whose recursion is no more accurate than its sums.</summary>
    private const double LooseTolerance = 1e-3;

    public Summariser<TState, TInput>? Summariser { get; init; }

    public Func<TState, Observation, string, Estimate>? Estimator { get; init; }

    public override Solution Learn(Solution? start, IReadOnlyList<IEnumerable<LoggedStep>> logs, bool continues, long steps)
    {
        var from = (TState?)start?.State;

        // A summary's O(p³) solve pays only when there are more transitions than parameters.
        var sumsPay = steps > model.ParameterCount && model.ParameterCount <= MaxSummarised;
        var carriesTrace = continues && model.Plan.Lambda > 0;
        if (Summariser is { } summariser && sumsPay && !carriesTrace)
        {
            var (solved, error) = summariser.Solve(Summarise(summariser, from, logs));
            if (solved is not null && error <= (solved is LstdState ? LooseTolerance : Tolerance))
            {
                return Solution.Of(solved);
            }
        }

        var state = from ?? reducer.Initial;
        for (var i = 0; i < logs.Count; i++)
        {
            state = i == 0 && carriesTrace ? state : reducer.EndEpisode(state);
            state = reducer.Resume(state).Fold(convert(logs[i]));
        }

        return Solution.Of(state);
    }

    public override Solution Merge(IEnumerable<Solution> parts)
    {
        var summaries = InParallel.Map(parts, part => Summariser!.FromState((TState)part.State));
        var (merged, error) = Summariser!.Solve(Total(Summary.Empty, summaries));
        const string Remedy = "Fit their logs together, or fit them again with scaled features or a smaller prior variance.";
        return merged is not null && error <= LooseTolerance
            ? Solution.Of(merged)
            : throw Fail.Input($"The models are too ill-conditioned to merge accurately. {Remedy}");
    }

    public override Estimate? Estimate(Solution solution, Observation state, string action) =>
        Estimator?.Invoke((TState)solution.State, state, action);

    private static Summary Total(Summary first, IEnumerable<Summary> rest) => rest.Aggregate(first, (sum, next) => sum.Merge(next));

    private Summary Summarise(Summariser<TState, TInput> summariser, TState? start, IReadOnlyList<IEnumerable<LoggedStep>> logs)
    {
        var before = start is null ? Summary.Empty : summariser.FromState(start);
        if (logs is not [var only])
        {
            return Total(before, InParallel.Map(logs, log => summariser.Fold(convert(log))));
        }

        return start is null ? summariser.FoldParallel(convert(only)) : summariser.Resume(before).Fold(convert(only));
    }
}
