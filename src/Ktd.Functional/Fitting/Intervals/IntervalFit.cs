namespace Ktd.Functional;

/// <summary>Points the estimator behind the intervals at the same question as the model: the same policy, λ and memory.</summary>
/// <param name="plan">The learner.</param>
/// <param name="pattern">The evidence of the model that this one is resumed from, or fitted like.</param>
/// <param name="earlier">The evidence of the logs that the model is resumed from.</param>
internal sealed class IntervalFit(FitPlan plan, IntervalEvidence? pattern, IntervalEvidence? earlier)
{
    /// <summary>Below this many independent groups, a sandwich estimate is itself unreliable.</summary>
    private const int FewestGroups = 20;

    private LongLogSums? longLogs;

    /// <summary>The logs for the learner to read. Those longer than their sample are summed for the intervals on the way.</summary>
    /// <param name="logs">The logs.</param>
    /// <param name="profile">Their profile, or null if it is made as they are learned.</param>
    public IReadOnlyList<IEnumerable<LoggedStep>> Watch(PreparedLogs logs, LogProfile? profile)
    {
        if (profile?.IsWhollySampled ?? !logs.AreLong())
        {
            return logs.All;
        }

        var known = profile ?? logs.ProfileHeads(Planner.ProfileFor(plan.ToOptions(), logs.Schema) with { MostStates = 0 });
        longLogs = LongLogSums.For(BasisFor(known), plan, known.Sample.MeanReturn, logs.All.Count, isOnlyPass: profile is null);
        return longLogs is null ? logs.All : [.. logs.All.Select(longLogs.Attach)];
    }

    /// <summary>The evidence of the logs, added to any that came before, and its warnings.</summary>
    /// <param name="predictor">The fitted model.</param>
    /// <param name="sample">The logs' sample, with next actions if the model needs them.</param>
    /// <param name="profile">The logs' profile.</param>
    public (IntervalEvidence Evidence, FitWarning[] Warnings) Finish(Predictor predictor, Sample sample, LogProfile profile)
    {
        var basis = BasisFor(profile);
        var whole = longLogs is { IsComplete: true } && IntervalBasis.StandsFor(longLogs.Basis, basis) ? longLogs : null;
        var evidence = Evidence(predictor, whole?.Basis ?? basis, sample, profile, whole);
        return (evidence, [.. Warnings(evidence, profile, share: (whole?.EffectiveSize ?? profile.Sample.Size) / profile.Counts.Weight)]);
    }

    private Basis BasisFor(LogProfile profile) =>
        pattern is null ? IntervalBasis.For(plan, profile) : IntervalBasis.Extended(pattern, plan, profile);

    private SandwichSums Evidence(Predictor predictor, Basis basis, Sample sample, LogProfile profile, LongLogSums? whole)
    {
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
            before = before?.Faded(Math.Max(Math.Pow(1 + eta, -profile.Counts.Steps), 1e-50));
        }

        var growth = whole is null ? 1 : profile.Counts.Weight / sample.Size;
        var sums = new SandwichBuilder(basis, sample, plan.Lambda, eta, before).Build(plan.Basis.Spec.IsScaled, growth);
        sums = whole?.Extend(sums) ?? sums;
        var total = before?.Add(sums) ?? sums;

        // Tables miss nothing, raw features are taken to be right, and a short log adds little to what a longer one has shown.
        if (basis.Spec.IsTable || !plan.Basis.Spec.IsScaled || sums.Weight < before?.Weight)
        {
            return total;
        }

        if (basis.Family.IsSelected)
        {
            return total with { Misfit = pattern is SandwichSums like ? like.Misfit : Misfit.OfSelection(plan, profile) };
        }

        return total with { Misfit = Misfit.OfErrors(total, sample, profile, plan.MinCount) };
    }

    /// <summary>A warning, if the evidence has too few independent groups.</summary>
    public static IEnumerable<FitWarning> FewGroups(IntervalEvidence evidence)
    {
        if (evidence.EffectiveGroups < FewestGroups)
        {
            yield return FitWarning.Of(
                WarningKind.LittleData,
                $"The intervals rest on only about {evidence.EffectiveGroups:F0} independent episodes or blocks, so they are rough.");
        }
    }

    private IEnumerable<FitWarning> Warnings(IntervalEvidence evidence, LogProfile profile, double share)
    {
        foreach (var warning in FewGroups(evidence))
        {
            yield return warning;
        }

        var (size, spec) = ((int)evidence.Basis.Size, evidence.Basis.Spec);
        if (plan.Algorithm.Maximises && spec.IsTable && Enumerable.Range(0, size).Count(evidence.IsUntouched) is > 0 and var untried)
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"{untried:N0} of {size:N0} pairs of state and action were never tried, or too rarely.",
                $"They count as options all the same, and can look best. A prior mean below any real value keeps them out.");
        }

        if (!profile.IsWhollySampled && !plan.Drifts && share < 0.9)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"The values use all {profile.Counts.Steps:N0} transitions, and the intervals a sample worth about",
                $"{Flags.Round(share * profile.Counts.Steps, 2):N0}, so they are wider than they need be.");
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
