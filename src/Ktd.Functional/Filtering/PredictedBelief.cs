namespace Ktd.Functional;

/// <summary>The result of the prediction step. It may lie in the step's scratch space, and share arrays with the prior.</summary>
/// <param name="Mean">θ̂, which drift does not move.</param>
/// <param name="Form">The covariance, less what is owed.</param>
/// <param name="Owed">Drift that the form has put off, because it is cheaper to add during the correction.</param>
internal readonly record struct PredictedBelief(double[] Mean, CovarianceForm Form, ProcessNoise Owed)
{
    /// <summary>A belief with no drift to add.</summary>
    public static PredictedBelief Of(Belief belief) => new(belief.Means, belief.Form, ProcessNoise.None);

    /// <summary>The whole predicted covariance.</summary>
    public CovarianceForm Settled(FilterScratch scratch) => Form.Settle(Owed, scratch);
}

/// <summary>The result of the correction step.</summary>
internal readonly record struct Correction(Belief Belief, Innovation Innovation);
