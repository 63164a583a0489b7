namespace Ktd.Functional;

/// <summary>Makes an <see cref="Evaluation"/> in one pass and bounded memory: totals over all, and charts from a sample.</summary>
internal sealed class Evaluator(Predictor predictor, double constant)
{
    private const int BinCount = 10;
    private const int StretchCount = 40;
    private const int StateCount = 50;

    private readonly ReturnScores scores = new(constant);
    private readonly int capacity = Reservoir.CapacityFor(predictor.Plan.Schema) / 2;
    private readonly List<ScoredStep> kept = [];
    private long stride = 1;

    /// <param name="logs">The logs.</param>
    /// <param name="predict">Answers for a state in the user's columns.</param>
    /// <param name="ofReading">Further warnings, which are asked for after the pass.</param>
    public Evaluation Run(PreparedLogs logs, Func<Observation, Prediction> predict, IEnumerable<FitWarning> ofReading)
    {
        var follower = new ReturnFollower(predictor, Score);
        foreach (var log in logs.All)
        {
            follower.Read(log);
        }

        if (scores.Size == 0)
        {
            throw new Refusal.NoTransitions().With(ErrorKind.InvalidInput, "The log has no transitions to evaluate.");
        }

        ScoredStep[] byStep = [.. kept.OrderBy(point => point.Step)];
        ScoredStep[] byValue = [.. byStep.OrderBy(point => point.Predicted)];
        var stretchLength = Math.Max(1 + ((byStep.Length - 1) / StretchCount), 10);
        var states =
            from visits in States(byValue)
            let state = logs.Imputation.Restore(visits.Key)
            select new StateValue(state, CountOf(visits), predict(state));
        return new()
        {
            Transitions = (long)Math.Round(scores.Size),
            Complete = (long)Math.Round(scores.Complete),
            Error = scores.Error,
            ConstantError = scores.ConstantError,
            Bias = scores.Bias,
            BootstrappedShare = scores.TailShare,
            Bins = [.. Bins(byValue).Select(Describe)],
            Drift = [.. byStep.Chunk(stretchLength).Select(Drift)],
            States = [.. states.OrderBy(state => state.Prediction.Value)],
            Warnings = [.. Checks.OfEvaluation(predictor.Plan, scores), .. ofReading],
        };
    }

    private static double Mean(ScoredStep[] points, Func<ScoredStep, double> measure) =>
        points.Sum(point => point.Copies * measure(point)) / points.Sum(point => point.Copies);

    /// <summary>
    /// That of a mean: the larger of the one clustered by group and the one for independent points, which is all that a single group gives.
    /// </summary>
    private static double StandardError(ScoredStep[] points, Func<ScoredStep, double> measure)
    {
        var mean = Mean(points, measure);
        double VarianceBy(Func<ScoredStep, long> key)
        {
            double TotalOf(IEnumerable<ScoredStep> group) => group.Sum(point => measure(point) - mean);
            var groups = points.GroupBy(key).Select(group => (group.First().Copies, Total: TotalOf(group))).ToList();
            var count = groups.Sum(group => group.Copies);
            return groups.Sum(group => group.Copies * group.Total * group.Total) * count / Math.Max(count - 1, 1);
        }

        var variance = Math.Max(VarianceBy(point => point.Group), VarianceBy(point => point.Step));
        return Math.Sqrt(variance) / points.Sum(point => point.Copies);
    }

    private static DriftPoint Drift(ScoredStep[] stretch) =>
        new(stretch[stretch.Length / 2].Step, Mean(stretch, point => point.Innovation), StandardError(stretch, point => point.Innovation));

    private static IEnumerable<IGrouping<Observation, ScoredStep>> States(ScoredStep[] byValue)
    {
        var states = byValue.GroupBy(point => point.State).ToList();
        return states.Count <= Math.Max(byValue.Length / 2, StateCount)
            ? states.OrderByDescending(visits => visits.Sum(point => point.Copies)).Take(StateCount)
            : Enumerable.Range(0, StateCount).Select(i => states[(int)((i + 0.5) * states.Count / StateCount)]);
    }

    /// <summary>Equal predictions share a bin, or their order in the log would split them.</summary>
    private static IEnumerable<ScoredStep[]> Bins(ScoredStep[] byValue)
    {
        var wanted = byValue.Sum(point => point.Copies) / BinCount;
        var start = 0;
        var size = 0.0;
        for (var end = 1; end <= byValue.Length; end++)
        {
            size += byValue[end - 1].Copies;
            if (end == byValue.Length || (size >= wanted && byValue[end].Predicted != byValue[end - 1].Predicted))
            {
                yield return byValue[start..end];
                start = end;
                size = 0;
            }
        }
    }

    private ReturnBin Describe(ScoredStep[] bin) =>
        new(
            Mean(bin, point => point.Predicted),
            Mean(bin, point => point.Realised),
            StandardError(bin, point => point.Realised - point.Predicted),
            CountOf(bin));

    private long CountOf(IEnumerable<ScoredStep> points) => (long)Math.Round(stride * points.Sum(point => point.Copies));

    private void Score(ScoredStep point)
    {
        scores.Add(point);
        if (IsKept(point))
        {
            kept.Add(point);
        }

        if (kept.Count > capacity)
        {
            stride *= 2;
            kept.RemoveAll(other => !IsKept(other));
        }
    }

    // A hash, since every n-th transition could fall in step with a cycle in the log.
    private bool IsKept(ScoredStep point) => stride == 1 || RandomSource.FromSeed(point.Step).NextDouble().Value * stride < 1;
}
