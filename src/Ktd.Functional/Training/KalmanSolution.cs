namespace Ktd.Functional;

internal sealed record KalmanSolution(KalmanState Kalman) : Solution(Kalman, Kalman.Belief.Means)
{
    public override Solution Widened(FitPlan plan, Embedding embedding)
    {
        var belief = Kalman.Belief.Widened(embedding.Places, embedding.Size, plan.PriorVariance, DriftedPrior(plan, Kalman.Steps));
        return new KalmanSolution(new KalmanState(belief, Kalman.Steps) { LastInnovation = Kalman.LastInnovation });
    }

    public override double? Variance(ValueModel model, Observation state, string action) =>
        model.Learner.Estimate(this, state, action) is { } estimate ? Math.Pow(model.Plan.Unit * estimate.Std, 2) : null;

    public override double[,] Covariance() => Kalman.Belief.Covariance();

    /// <summary>The variance of a parameter that no transition has touched, after P ← (1 + η)·P + q this many times.</summary>
    private static double DriftedPrior(FitPlan plan, long steps)
    {
        var growth = Math.Min(Math.Pow(1 + plan.Eta, steps), 1e100);
        var additions = growth > 1 ? (growth - 1) / plan.Eta : steps;
        return (growth * plan.PriorVariance) + (additions * plan.ProcessNoise);
    }
}
