using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Laws;

/// <summary>Algorithm 3 as the paper prints it: explicit sigma points, their weighted sums, and P − K·P_r·Kᵀ.</summary>
internal static class Textbook
{
    private const double Beta = 2;
    private const double Kappa = 1;

    /// <summary>The transform that <see cref="Correct"/> uses, as the library names it.</summary>
    public static UnscentedTransform Transform(int dimension) => UnscentedTransform.Scaled(Alpha(dimension), Beta, Kappa);

    public static Gaussian Correct(Gaussian belief, Func<double[], double> predictReward, double reward, double noiseVariance)
    {
        var n = belief.Mean.Count;
        var alpha = Alpha(n);
        var scale = alpha * alpha * (n + Kappa);
        var columns = (belief.Covariance * scale).Cholesky().Factor.EnumerateColumns().ToArray();
        Vector<double>[] offsets = [belief.Mean * 0, .. columns, .. columns.Select(column => -column)];
        var images = Vector<double>.Build.DenseOfEnumerable(offsets.Select(offset => predictReward((belief.Mean + offset).ToArray())));

        var weights = Vector<double>.Build.Dense(offsets.Length, j => j == 0 ? 1 - (n / scale) : 0.5 / scale);
        var predicted = weights * images;
        weights[0] += 1 - (alpha * alpha) + Beta;
        var weighted = weights.PointwiseMultiply(images - predicted);
        var variance = (weighted * (images - predicted)) + noiseVariance;
        var gain = Matrix<double>.Build.DenseOfColumnVectors(offsets) * weighted / variance;
        return new(belief.Mean + (gain * (reward - predicted)), belief.Covariance - gain.OuterProduct(gain * variance));
    }

    // The points then lie one standard deviation out, about where the default transform puts them.
    private static double Alpha(int dimension) => 1 / Math.Sqrt(dimension + Kappa);
}
