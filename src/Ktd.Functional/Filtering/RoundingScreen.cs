using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Keeps rounding errors from passing for data. Where features are collinear, a column of L is a direction that no observation sees,
/// and its slope is a sum that cancels to a rounding error. If its variance dwarfs the noise, that error alone would throw the mean
/// far along it. Such a column is withheld from the step: L still follows, but its variance and the mean along it stay as they are.
/// </summary>
internal sealed class RoundingScreen(int rows)
{
    /// <summary>While a variance is under this many times the noise, rounding moves the mean too little to matter.</summary>
    private const double Diffuse = 1e8;

    /// <summary>A slope that keeps more than this share of its terms is data.</summary>
    private const double Cancelled = 1e-9;

    /// <summary>A few dozen rounding errors. A smaller change to a column is lost, so that its slope stops falling as it should.</summary>
    private const double Lost = 1e-14;

    private readonly double[] trusted = new double[rows];
    private readonly double[] withheld = new double[rows];
    private readonly double[] direction = new double[rows];
    private readonly double[] magnitudes = new double[rows];

    /// <summary>D, with zeros for the columns that <see cref="Withhold"/> withheld.</summary>
    public ReadOnlySpan<double> Trusted => trusted;

    public static bool IsNeeded(double largestScale, double largestFeature, in ObservationNoise noise) =>
        largestScale * largestFeature * largestFeature > Diffuse * noise.Variance;

    /// <summary>Finds the columns whose slope is only rounding, and returns whether there are any.</summary>
    public bool Withhold(FactoredCovariance factor, ReadOnlySpan<double> slope, double noise)
    {
        if (!HasSuspect(factor.Scales, slope, noise))
        {
            return false;
        }

        Kernel.Best.Unproject(factor.Unit, slope, direction, magnitudes);
        var explained = 0.0;
        var any = false;
        for (var j = factor.Dimension - 1; j >= 0; j--)
        {
            var scale = factor.Scales[j];
            var left = Math.Abs(slope[j]);
            var change = left * explained / (explained + noise);
            var isRounding = IsSuspect(scale, left, magnitudes[j], noise) && change < Lost * magnitudes[j];
            trusted[j] = isRounding ? 0 : scale;
            withheld[j] = isRounding ? scale : 0;
            explained += trusted[j] * left * left;
            any |= isRounding;
        }

        return any;
    }

    /// <summary>Gives the withheld columns their variances back.</summary>
    public void Restore(Span<double> scales) => TensorPrimitives.Add(scales, withheld, scales);

    private static bool IsSuspect(double scale, double slope, double magnitude, double noise) =>
        slope > 0 && slope < Cancelled * magnitude && scale * magnitude * magnitude > Diffuse * noise;

    /// <summary>A test in O(p), in which the largest slope stands in for the size of each slope's terms.</summary>
    private static bool HasSuspect(ReadOnlySpan<double> scales, ReadOnlySpan<double> slope, double noise)
    {
        var largest = Kernel.Best.Largest(slope);
        for (var j = 0; j < slope.Length; j++)
        {
            if (IsSuspect(scales[j], Math.Abs(slope[j]), largest, noise))
            {
                return true;
            }
        }

        return false;
    }
}
