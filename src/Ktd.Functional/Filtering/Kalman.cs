using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The three pure steps that every Kalman learner is made of (Algorithms 1 and 4). <c>Learner.FromSteps</c> turns your own
/// composition of them into a learner.
/// </summary>
public static class Kalman
{
    /// <summary>Lets the parameters drift: P becomes (1 + η)·P + Q (eq. 61).</summary>
    public static Belief Predict(Belief belief, ProcessNoise noise)
    {
        noise.CheckDimension(belief.Dimension);
        var scratch = new FilterScratch(belief.Dimension);
        return new(belief.Means, Predict(belief, noise, scratch).Settled(scratch));
    }

    /// <summary>The sigma points of a belief (eq. 74–77).</summary>
    /// <param name="belief">Usually the result of <see cref="Predict(Belief, ProcessNoise)"/>.</param>
    /// <param name="transform">Where the points lie.</param>
    /// <param name="coloured">Whether to count coloured noise's two dimensions in the spread, as Algorithm 5 does.</param>
    public static SigmaPoints SigmaPoints(Belief belief, UnscentedTransform transform, bool coloured = false) =>
        new(SigmaPoints(PredictedBelief.Of(belief), transform.For(belief.Dimension, coloured), new(belief.Dimension)));

    /// <summary>Conditions on <paramref name="reward"/> = g(θ) + noise, for any function g (eq. 86–88, 49, 59 and 60).</summary>
    public static (Belief Belief, Innovation Innovation) Correct(
        SigmaPoints points, ParameterFunction predictReward, double reward, ObservationNoise noise)
    {
        var scratch = new FilterScratch(points.Axes.Dimension);
        var slope = scratch.Slope;
        var observation = Linearise(points.Axes, points.Map(predictReward), reward, Checked(noise), slope);
        var (posterior, innovation) = Correct(points.Axes, slope, observation, scratch, spent: null);
        return (posterior, innovation);
    }

    /// <summary>Conditions on <paramref name="reward"/> = hᵀθ + noise, which needs no sigma points (eq. 67–70).</summary>
    public static (Belief Belief, Innovation Innovation) Correct(
        Belief belief, ReadOnlySpan<double> h, double reward, ObservationNoise noise)
    {
        Require.Length(h.Length, belief.Dimension, "feature vector");
        Require.Features(h);
        var features = new FeatureVector(h);
        var error = Error(reward, features.Dot(belief.Means), belief.Form.Residual, Checked(noise));
        var observation = new LinearObservation(features, default, 0, error, noise);
        var (posterior, innovation) = Correct(PredictedBelief.Of(belief), observation, new(belief.Dimension), spent: null);
        return (posterior, innovation);
    }

    // The steps themselves. Above, each gets fresh scratch space; a fold passes its own, and its last belief as the spent one.
    // Only Error and Linearise can fail, and only Correct writes outside the scratch space. So a failed step changes nothing.

    internal static PredictedBelief Predict(Belief belief, ProcessNoise noise, FilterScratch scratch) =>
        belief.Form.Predict(belief.Means, noise, scratch);

    internal static SigmaAxes SigmaPoints(in PredictedBelief predicted, SigmaWeights weights, FilterScratch scratch)
    {
        var factor = predicted.Settled(scratch).ToFactored(scratch);
        var offsets = scratch.Offsets;
        TensorPrimitives.Sqrt(factor.Scales.AsSpan(0, offsets.Length), offsets);
        TensorPrimitives.Multiply(offsets, weights.Spread, offsets);
        return new(predicted.Mean, factor, offsets, weights);
    }

    internal static Correction Correct(
        in PredictedBelief predicted, in LinearObservation observation, FilterScratch scratch, Belief? spent) =>
        predicted.Form.Correct(predicted, observation, scratch, spent);

    internal static Correction Correct(
        in SigmaAxes points, Span<double> slope, in Linearisation observation, FilterScratch scratch, Belief? spent) =>
        points.Factor.Correct(points.Mean, slope, observation, scratch, spent);

    /// <summary>r − r̂, with the remembered residual taken off (eq. 115). It is the same before and after the prediction step.</summary>
    internal static double Error(double reward, double predicted, in Residual residual, in ObservationNoise noise)
    {
        var error = Require.Finite(reward, "reward") - predicted - (residual.IsPartOf(noise) ? residual.Mean : 0);
        return Math.Abs(error) <= Require.MaxMagnitude * Require.MaxMagnitude ? error : throw TooFar(reward, predicted);
    }

    /// <summary>Reduces the images of g to a linearisation, and to a padded slope along the columns of L. Uses them up.</summary>
    internal static Linearisation Linearise(
        in SigmaAxes points, SigmaImages images, double reward, in ObservationNoise noise, Span<double> paddedSlope)
    {
        paddedSlope[points.Dimension..].Clear();
        var slope = paddedSlope[..points.Dimension];
        var (predicted, curvature) = images.Reduce(points.Weights, slope);

        // From a standard deviation along each column to the column itself.
        TensorPrimitives.Divide(slope, points.Offsets, slope);
        TensorPrimitives.Multiply(slope, points.Weights.Spread, slope);
        return new(Error(reward, predicted, points.Factor.Residual, noise), curvature, noise);
    }

    // A default struct has not been through a constructor.
    private static ObservationNoise Checked(ObservationNoise noise) => noise == default ? ObservationNoise.White(noise.Variance) : noise;

    private static KtdException TooFar(double reward, double predicted) =>
        Fail.NonFinite($"The reward is {reward} and its prediction {predicted}; they must be within 1e150 of each other.");
}
