namespace Ktd.Functional;

/// <summary>One point of a learning curve.</summary>
/// <param name="Steps">How many transitions had been learned from.</param>
/// <param name="Error">The root mean square of the held-out returns less their predictions.</param>
/// <param name="ConstantError">The same for the best constant of those transitions.</param>
public readonly record struct CurvePoint(long Steps, double Error, double ConstantError);

/// <summary>Learns from the start of a sample, and scores on its last fifth.</summary>
internal static class LearningCurve
{
    /// <summary>The most transitions that a learner can take in about a second.</summary>
    public static double Affordable(FitPlan plan)
    {
        var isSummed = plan.IsSummable && (plan.IsSparse || plan.Basis.Size <= LinearProblem.MaxParameters);
        return Math.Max(200, isSummed ? plan.Basis.Affordable(1e10) : 1e9 / Math.Pow(plan.Basis.Size + 30, 2));
    }

    /// <summary>Each point has twice the transitions of the one before. One where the learner fails is left out.</summary>
    public static CurvePoint[] Of(ValueModel model, Sample sample, int points)
    {
        var (training, test) = Folds.LastFifth(sample.Thinned(Affordable(model.Plan)), model.Plan.Seed);
        var shortest = points > 1 ? 8 : 1;
        var lengths = Enumerable.Range(0, points).Select(halvings => training.Steps.Length >> halvings).Where(length => length >= shortest);
        return [.. InParallel.Map(lengths.Reverse(), length => Fail.Catch(() => Point(training.Of([new(0, length)])))).Succs()];

        CurvePoint Point(Sample part)
        {
            // Features that were selected on the whole log have seen the test.
            var basis = model.Plan.Basis;
            var unaware = basis.Family.IsSelected ? new(model.Plan with { Basis = TermFamily.Reselected(basis, part) }) : model;
            var solution = unaware.Learner.Learn(null, [part.Steps], continues: false, part.Steps.Length);
            var scores = ReturnScores.Of(new(unaware, solution), part.MeanReturn, test);
            return new((long)Math.Round(part.Size), scores.Error, scores.ConstantError);
        }
    }
}
