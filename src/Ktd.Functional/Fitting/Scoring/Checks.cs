namespace Ktd.Functional;

/// <summary>The warnings that come from setting a model beside its logs.</summary>
internal static class Checks
{
    public static FitWarning NoBetterThanConstant(double error, double constantError, string where) =>
        FitWarning.Of(
            WarningKind.NoBetterThanConstant,
            $"The model does no better than a constant {where}",
            $"(error {Flags.Round(error, 4)}, against {Flags.Round(constantError, 4)}), so do not rank states by it.");

    /// <summary>Refits on part of the sample if the model could have overfitted and that is cheap, or else scores the model.</summary>
    public static IEnumerable<FitWarning> Skill(Predictor predictor, Sample sample)
    {
        var plan = predictor.Plan;
        if (plan.Algorithm.Maximises || plan.Drifts || sample.Groups.Sum(sample.CopiesOf) < 10)
        {
            return [];
        }

        var refits = sample.Size < 1000.0 * plan.Basis.Size && sample.Steps.Length <= LearningCurve.Affordable(plan);
        if (refits && LearningCurve.Of(predictor.Model, sample, points: 1) is [var heldOut])
        {
            var part = sample.HasCopies ? "a" : "the last";
            return IfNoBetter(heldOut.Error, heldOut.ConstantError, $"on {part} fifth of the log, when fitted to the rest");
        }

        var scores = ReturnScores.Of(predictor, sample.MeanReturn, sample);
        return IfNoBetter(scores.Error, scores.ConstantError, "on the log that it was fitted to");
    }

    public static IEnumerable<FitWarning> OfEvaluation(FitPlan plan, ReturnScores scores)
    {
        if (plan.Algorithm.Maximises)
        {
            yield return FitWarning.Of(
                WarningKind.OffPolicy,
                $"The model values the best policy, but the returns come from the logged one, so the two need not agree.");
        }
        else if (scores.Error >= (1 - 1e-4) * scores.ConstantError)
        {
            yield return NoBetterThanConstant(scores.Error, scores.ConstantError, "on this log");
        }

        if (scores.TailShare > 0.2)
        {
            yield return FitWarning.Of(
                WarningKind.HeavyTruncation,
                $"On average {100 * scores.TailShare:F0}% of a return lies beyond the end of its record.",
                $"The model's own value stands in for that part, which flatters it.");
        }
    }

    /// <summary>What in the logs the model had no place for.</summary>
    public static IEnumerable<FitWarning> Coverage(FitPlan plan, LogCounts counts)
    {
        if (plan.Basis.Missing(counts, plan.MinCount) is > 0 and var missing)
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"The model's features lack {missing:N0} of the log's states or text values, so it learned nothing of them.",
                $"Fit all the logs together.");
        }

        if (plan.Basis.IsCutShort(counts))
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"Only the first {Frequencies<string>.DefaultLimit:N0} different states or values of a text column were counted,",
                $"so later ones have no parameter. The features hashed:N take any number.");
        }

        if (plan.Basis.Family is HashedFamily && HashedFamily.Crowding(plan.Basis, counts) is { } values)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"The log has {values:N0} different values or more, too many for {plan.Basis.Spec} to tell apart.",
                $"The intervals do not allow for that. Use hashed:{4 * values} or larger.");
        }

        if (plan.Algorithm.NeedsNextAction && counts.WithoutNextAction > 0)
        {
            yield return FitWarning.Of(
                WarningKind.Ignored,
                $"{counts.WithoutNextAction:N0} transitions at the ends of records have no next action, so SARSA could not use them.");
        }

        foreach (var (column, scaling) in plan.Basis.Family.IsLocal ? plan.Basis.Scalings.All.Index() : [])
        {
            var (laidOut, seen) = (scaling.Range, counts.Numbers[column]);
            if (Math.Max(laidOut.Min - seen.Min, seen.Max - laidOut.Max) > 0.1 * (laidOut.Max - laidOut.Min))
            {
                yield return FitWarning.Of(
                    WarningKind.OutsideData,
                    $"Column '{plan.Schema.NumberNames[column]}' runs from {seen.Min:G6} to {seen.Max:G6},",
                    $"but the features {plan.Basis.Spec} cover only {laidOut.Min:G6} to {laidOut.Max:G6},",
                    $"and cannot follow the values beyond. Fit all the logs together.");
            }
        }
    }

    /// <summary>KTD-Q needs deterministic dynamics, and a best action needs features that tell the states apart.</summary>
    public static IEnumerable<FitWarning> Dynamics(FitPlan plan, LogProfile profile)
    {
        if (plan.Algorithm.Algorithm == Algorithm.KtdQ && new Determinism(profile) is { IsViolated: true } test)
        {
            yield return FitWarning.Of(
                WarningKind.StochasticTransitions,
                $"The transitions are stochastic: of {test.Pairs} pairs with about the same state and action,",
                $"{test.Apart} led to different places. That biases KTD-Q; use lspi.");
        }

        if (plan.Algorithm.Maximises && plan.Basis.Spec == FeatureSpec.Linear && LookLikeCodes(profile.Sample))
        {
            yield return FitWarning.Of(
                WarningKind.CodedStates,
                $"The states are whole numbers that repeat, so they look like codes, but the features read them as quantities.",
                $"If they are codes, the best actions may be wrong: use tabular features, or read the columns as text.");
        }
    }

    /// <summary>Two values of a column lie on a line whatever they stand for.</summary>
    private static bool LookLikeCodes(Sample sample)
    {
        var states = sample.Steps.Select(step => step.State).Distinct().ToList();
        var columns = Enumerable.Range(0, states[0].NumberCells.Length);
        return states.Count <= sample.Size / 3 && states.TrueForAll(state => Array.TrueForAll(state.NumberCells, double.IsInteger))
            && columns.Any(column => states.DistinctBy(state => state.NumberCells[column]).Count() > 2);
    }

    private static FitWarning[] IfNoBetter(double error, double constantError, string where) =>
        error >= constantError ? [NoBetterThanConstant(error, constantError, where)] : [];
}
