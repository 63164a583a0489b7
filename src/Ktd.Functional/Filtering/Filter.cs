namespace Ktd.Functional;

/// <summary>
/// One step of Algorithms 1 and 4 in progress. Predict and Observe can fail, and write only to scratch space.
/// Correct cannot fail, and may overwrite the belief that Predict read. So a failed step changes nothing.
/// </summary>
internal abstract class Filter
{
    private Drift? drift;

    /// <summary>The predicted belief's mean, factor and ceilings. Its scales may be out of date.</summary>
    public Belief Source { get; protected set; } = null!;

    protected ObservationNoise Noise { get; private set; }

    /// <summary>r − r̂, with the remembered residual taken off (eq. 115).</summary>
    protected double Error { get; private set; }

    /// <summary>Whether the remembered residual is part of this observation's noise.</summary>
    protected bool CarriesResidual => Noise.IsColoured && Source.Residual.IsCarried;

    /// <summary>Additive noise is full rank, which a factor takes only in O(p³). So linear learners then work on P itself.</summary>
    public static Filter ForLinear(int dimension, ProcessNoise noise) =>
        noise.IsAdditive ? new CovarianceFilter(dimension) : new FactorFilter(dimension);

    public abstract void Predict(Belief belief, ProcessNoise noise);

    /// <summary>Takes the observation r = (φ − γ·φ′)ᵀθ + n (eq. 65).</summary>
    public abstract void Observe(FeatureVector features, FeatureVector next, double discount, double reward, ObservationNoise noise);

    /// <summary>Writes the posterior into <paramref name="target"/>: the <see cref="Source"/> itself, or its blank.</summary>
    public abstract Innovation Correct(Belief target);

    /// <summary>Ends a fold. Idle scratch space keeps no triangle alive, and the next fold may have other ceilings.</summary>
    public void Release() => (Source, drift) = (null!, null);

    /// <summary>Made on first need, since most folds never rewrite a triangle to predict.</summary>
    protected Drift DriftFor(Belief belief) => drift ??= new(belief);

    protected void Compare(double reward, double predicted, ObservationNoise noise)
    {
        Noise = noise;
        Error = Require.Finite(reward, "reward") - predicted - (CarriesResidual ? Source.Residual.Mean : 0);
        if (!(Math.Abs(Error) <= Require.MaxMagnitude * Require.MaxMagnitude))
        {
            throw TooFar(reward, predicted);
        }
    }

    /// <summary>The buffer for the target's new coupling, or null when the episode is over and nothing is carried.</summary>
    protected double[]? CouplingOf(Belief target)
    {
        if (Noise.Continues)
        {
            return target.Residual.Coupling ?? new double[target.Matrix.Rows];
        }

        target.Residual = target.Residual with { IsCarried = false };
        return null;
    }

    private static KtdException TooFar(double reward, double predicted) =>
        Fail.NonFinite($"The reward is {reward} and its prediction {predicted}; they must be within 1e150 of each other.");
}
