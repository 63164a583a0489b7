namespace Ktd.Functional;

/// <summary>The three pure steps that every Kalman learner is made of (Algorithms 1 and 4).</summary>
public static class Kalman
{
    /// <summary>Lets the parameters drift: P becomes (1 + η)·P + Q (eq. 61).</summary>
    public static Belief Predict(Belief belief, ProcessNoise noise)
    {
        noise.CheckDimension(belief.Dimension);
        return Drift.Apply(belief, noise);
    }

    /// <summary>The sigma points of a belief (eq. 74–77).</summary>
    /// <param name="belief">Usually the result of <see cref="Predict"/>.</param>
    /// <param name="transform">Where the points lie.</param>
    /// <param name="coloured">Whether to count coloured noise's two dimensions in the spread, as Algorithm 5 does.</param>
    public static SigmaPoints SigmaPoints(Belief belief, UnscentedTransform transform, bool coloured = false) =>
        new(belief, transform.For(belief.Dimension, coloured));

    /// <summary>Conditions on <paramref name="reward"/> = g(θ) + noise, for any function g (eq. 86–88, 49, 59 and 60).</summary>
    public static (Belief Belief, Innovation Innovation) Correct(SigmaPoints points, ParameterFunction predictReward, double reward, ObservationNoise noise)
    {
        var filter = new FactorFilter(points.Belief.Dimension);
        filter.Predict(points.Belief, ProcessNoise.None);
        filter.SigmaPoints(points.Weights);
        filter.Observe(points.Map(predictReward), points.Weights, reward, Checked(noise));
        return Finish(filter);
    }

    /// <summary>Conditions on <paramref name="reward"/> = hᵀθ + noise, which needs no sigma points (eq. 67–70).</summary>
    public static (Belief Belief, Innovation Innovation) Correct(Belief belief, ReadOnlySpan<double> h, double reward, ObservationNoise noise)
    {
        Require.Length(h.Length, belief.Dimension, "feature vector");
        Require.Features(h);
        Filter filter = belief.Scales is null ? new CovarianceFilter(belief.Dimension) : new FactorFilter(belief.Dimension);
        filter.Predict(belief, ProcessNoise.None);
        filter.Observe(new FeatureVector(h), default, 0, reward, Checked(noise));
        return Finish(filter);
    }

    // A default struct has not been through a constructor.
    private static ObservationNoise Checked(ObservationNoise noise) => noise == default ? ObservationNoise.White(noise.Variance) : noise;

    private static (Belief, Innovation) Finish(Filter filter)
    {
        var posterior = filter.Source.Blank();
        return (posterior, filter.Correct(posterior));
    }
}
