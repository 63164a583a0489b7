namespace Ktd.Functional;

/// <summary>Points the reference estimator at the same question as the model: the same policy, λ and memory.</summary>
internal static class Intervals
{
    /// <summary>Below this many independent groups, a sandwich estimate is itself unreliable.</summary>
    private const int FewestGroups = 20;

    public static Calibration Calibrate(Valuer valuer, Basis reference, Sample sample, Calibration? earlier, long steps)
    {
        var options = valuer.Options;
        sample = options.Drifts ? sample : sample.Thinned(reference.Affordable(2e10));
        if (options.Algorithm.Maximises())
        {
            LoggedStep Greedy(LoggedStep step) =>
                step.Ending == Ending.Terminated ? step : step.WithNextAction(valuer.BestAction(step.NextState)!);
            sample = new([.. sample.Steps.Select(Greedy)], sample.Discount);
        }

        var eta = (options.Eta ?? 0) + (options.ProcessNoise > 0 ? EquivalentEta(valuer, sample) : 0);
        var lambda = options.Lambda ?? (options.Algorithm == Algorithm.McGptd ? 1 : 0);
        earlier = eta > 0 ? earlier?.Faded(Math.Max(Math.Pow(1 + eta, -steps), 1e-50)) : earlier;
        return sample.Steps.Length == 0
            ? earlier ?? throw Fail.Input($"Too few transitions have a next action to make intervals from.")
            : Calibrator.Calibrate(reference, sample, lambda, eta, options.Features != FeatureSpec.Raw, earlier);
    }

    public static IEnumerable<FitWarning> Warnings(Blueprint blueprint, Calibration calibration, Survey survey)
    {
        if (calibration.EffectiveGroups < FewestGroups)
        {
            yield return FitWarning.Of(
                WarningKind.LittleData, $"The intervals rest on only about {calibration.EffectiveGroups:F0} independent episodes or blocks, so they are rough.");
        }

        if (blueprint.Options.Algorithm.Maximises() && calibration.Basis.Spec == FeatureSpec.Tabular
            && Enumerable.Range(0, calibration.Size).Count(calibration.IsUntouched) is > 0 and var untried)
        {
            yield return FitWarning.Of(
                WarningKind.Unseen,
                $"{untried:N0} of {calibration.Size:N0} pairs of state and action were never tried, or too rarely. They count as options all the same, and can look best. A prior mean below any real value keeps them out.");
        }

        if (survey.Sample.Steps.Length < survey.Census.Steps && !blueprint.Options.Drifts)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"The values use all {survey.Census.Steps:N0} transitions, and the intervals a sample of {survey.Sample.Steps.Length:N0}, so they are wider than they need be.");
        }

        if (calibration.Size < blueprint.Basis.Size && calibration.Basis.Spec != FeatureSpec.Tabular && blueprint.Basis.Size > Reference.MaxParameters)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"Intervals can have {Reference.MaxParameters:N0} parameters, fewer than the model's, so they use the features {calibration.Basis.Spec} and may miss finer detail.");
        }
    }

    /// <summary>The rate η that would add as much variance to a typical value as q·I does.</summary>
    private static double EquivalentEta(Valuer valuer, Sample sample)
    {
        var (basis, recent) = (valuer.Trainer.Blueprint.Basis, sample.Steps.TakeLast(200).ToList());
        var features = basis.Spec.Family == FeatureFamily.Mlp ? null : basis.ToFeatures();
        var added = valuer.Options.ProcessNoise!.Value * recent.Sum(step =>
            features?.Of(step.State).Sum(x => x * x) ?? Math.Pow(valuer.Trainer.Blueprint.Unit, 2));
        var held = recent.Sum(step => valuer.Variance(step.State, step.Action) ?? 0);
        return held > 0 ? Math.Min(added / held, 1) : 0;
    }
}
