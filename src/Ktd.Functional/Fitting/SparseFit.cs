namespace Ktd.Functional;

/// <summary>The learning pass of a sparse plan, which gathers the evidence of its intervals as it goes.</summary>
internal static class SparseFit
{
    /// <summary>The share of last rows at which their borrowed next states begin to matter.</summary>
    private const double Noticeable = 0.02;

    /// <param name="plan">The learner.</param>
    /// <param name="logs">The logs.</param>
    /// <param name="profile">Their profile.</param>
    /// <param name="earlier">The model to go on from.</param>
    /// <param name="continues">Whether the first log carries on the episode that the model is in.</param>
    public static LearningPass Learn(FitPlan plan, SparseLogs logs, LogProfile profile, FitState? earlier, bool continues)
    {
        var log = logs.Of(plan.Basis, plan.NoiseVariance);
        var solution = new SparseLearner(plan).Learn(earlier?.Solution, log, continues);
        var sample = plan.AsLearned(profile.Sample);
        var evidence = SparseEvidence.Of(plan.Basis, solution.Sums, sample, (SparseEvidence?)earlier?.Evidence);
        return new(solution, evidence, profile, sample, [.. IntervalFit.FewGroups(evidence), .. Warnings(sample.Steps)]);
    }

    private static IEnumerable<FitWarning> Warnings(LoggedStep[] steps)
    {
        if (steps.Count(step => step.NextStateIsUnknown) > Noticeable * steps.Length)
        {
            yield return FitWarning.Of(
                WarningKind.Intervals,
                $"With this many parameters, the intervals take the next states that last rows borrow as known, and may be too narrow.");
        }
    }
}
