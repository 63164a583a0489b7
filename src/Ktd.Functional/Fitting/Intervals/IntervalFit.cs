namespace Ktd.Functional;

/// <summary>Points the estimator behind the intervals at the same question as the model: the same policy, λ and memory.</summary>
internal static class IntervalFit
{
    /// <summary>Below this many independent groups, a sandwich estimate is itself unreliable.</summary>
    private const int FewestGroups = 20;

    /// <summary>The evidence of a sample, added to any that came before.</summary>
    /// <param name="predictor">The fitted model.</param>
    /// <param name="basis">The features behind the intervals.</param>
    /// <param name="sample">The sample, with next actions if the model needs them.</param>
    /// <param name="earlier">The evidence of the logs that the model was resumed from.</param>
    /// <param name="steps">The number of transitions in the logs of the sample.</param>
    public static IntervalEvidence Of(Predictor predictor, Basis basis, Sample sample, IntervalEvidence? earlier, long steps)
    {
        var plan = predictor.Plan;
        var before = (SandwichSums?)earlier?.On(basis);
        sample = plan.Drifts ? sample : sample.Thinned(basis.Affordable(2e10));
        if (sample.Steps.Length == 0)
        {
            return before ?? throw Fail.Input($"Too few transitions have a next action to make intervals from.");
        }

        sample = plan.Algorithm.Maximises ? sample.With(sample.Steps.Select(step => Greedy(predictor, step))) : sample;
        var eta = plan.Eta + (plan.ProcessNoise > 0 ? EquivalentEta(predictor, sample) : 0);
        if (eta > 0)
        {
            // Older transitions weigh less than e⁻¹².
            var length = sample.Steps.Length;
            var remembered = (int)Math.Clamp(12 / Math.Log(1 + eta), 1, length);
            sample = sample.Of([new(length - remembered, length)]);
            before = before?.Faded(Math.Max(Math.Pow(1 + eta, -steps), 1e-50));
        }

        var sums = new SandwichBuilder(basis, sample, plan.Lambda, eta, before).Build(plan.Basis.Spec.IsScaled);
        return before?.Add(sums) ?? sums;
    }

    public static IEnumerable<FitWarning> Warnings(FitPlan plan, IntervalEvidence evidence, LogProfile profile)
    {
        if (evidence.EffectiveGroups < FewestGroups)
        {
            yield return FitWarning.Of(
                WarningKind.LittleData,
                $"The intervals rest on only about {evidence.EffectiveGroups:F0} independent episodes or blocks, so they are rough.");
        }

        var (size, spec) = ((int)evidence.Basis.Size, evidence.Basis.Spec);
        if (plan.Algorithm.Maximises && spec.IsTable && Enumerable.Range(0, size).Count(evidence.IsUntouched) is > 0 and var untried)
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"{untried:N0} of {size:N0} pairs of state and action were never tried, or too rarely.",
                $"They count as options all the same, and can look best. A prior mean below any real value keeps them out.");
        }

        if (!profile.IsWhollySampled && !plan.Drifts)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"The values use all {profile.Counts.Steps:N0} transitions, and the intervals a sample of",
                $"{profile.Sample.Steps.Length:N0}, so they are wider than they need be.");
        }

        if (!spec.IsTable && size < plan.Basis.Size && plan.Basis.Size > IntervalBasis.MaxParameters)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"Intervals can have {IntervalBasis.MaxParameters:N0} parameters, fewer than the model's,",
                $"so they use the features {spec} and may miss finer detail.");
        }
    }

    /// <summary>The transition, followed by the model's best action.</summary>
    private static LoggedStep Greedy(Predictor predictor, LoggedStep step)
    {
        if (step.NextStates is { } mixture)
        {
            return step with { NextStates = new(mixture.States.Map(state => (state, predictor.BestAction(state)))) };
        }

        return step.Ending == Ending.Terminated ? step : step.WithNextAction(predictor.BestAction(step.NextState));
    }

    /// <summary>The rate η that would add as much variance to a typical value as q·I does.</summary>
    private static double EquivalentEta(Predictor predictor, Sample sample)
    {
        var plan = predictor.Plan;
        var features = predictor.Model.States as Features<Observation>;
        double SquaredLength(Observation state) => features?.Of(state).Sum(x => x * x) ?? (plan.Unit * plan.Unit);

        var recent = sample.Steps.TakeLast(200).ToList();
        var added = plan.ProcessNoise * recent.Sum(step => SquaredLength(step.State));
        var held = recent.Sum(step => predictor.Variance(step.State, step.Action) ?? 0);
        return held > 0 ? Math.Min(added / held, 1) : 0;
    }
}
