using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Keeps rounding errors from passing for data. Where features are collinear, a column of L is a direction that no observation sees,
/// and its slope cancels to a rounding error. If its variance dwarfs those of the directions that are seen, that error would throw
/// the mean far along it. Such a column is withheld from the correction, and the prior alone decides how the mean moves along it.
/// </summary>
internal sealed class RoundingScreen(int rows)
{
    /// <summary>
    /// A column's dominance is the most by which it multiplies a later parameter's variance, maxᵢ dⱼ·Lᵢⱼ²/dᵢ. Rounding moves the
    /// mean along it by about 1e-16 times that of each error.
    /// </summary>
    private const double LargestDominance = 1e11;

    /// <summary>While a variance is under this many times the noise, its column is not looked at.</summary>
    private const double Diffuse = 1e8;

    /// <summary>A slope above this share of the others, or of its column's own size, is data.</summary>
    private const double Faint = 1e-9;

    private readonly double[] trusted = new double[rows];
    private readonly double[] reciprocals = new double[rows];
    private readonly List<(int Column, double Scale)> withheld = [];

    /// <summary>D, with zeros for the columns that <see cref="Withhold"/> withheld.</summary>
    public ReadOnlySpan<double> Trusted => trusted;

    public static bool IsNeeded(double scale, double largestFeature, double noise) =>
        scale * largestFeature * largestFeature > Diffuse * noise;

    /// <summary>Finds the columns whose slope is only rounding, and returns whether there are any.</summary>
    public bool Withhold(FactoredCovariance prior, ReadOnlySpan<double> slope, double noise)
    {
        var scales = prior.Scales.AsSpan(0, prior.Dimension);
        TensorPrimitives.Reciprocal(scales, reciprocals);
        scales.CopyTo(trusted);
        withheld.Clear();
        var largest = Kernel.Best.Largest(slope);
        var variance = noise;
        for (var j = scales.Length - 1; j >= 0; j--)
        {
            var isSuspect = Math.Abs(slope[j]) < Faint * largest && IsNeeded(scales[j], largest, noise);
            var squaredSize = isSuspect ? Kernel.Best.LargestWeightedSquare(prior.Unit, j, reciprocals) : 0;
            if (scales[j] * squaredSize > LargestDominance && slope[j] * slope[j] < Faint * Faint * squaredSize * variance)
            {
                trusted[j] = 0;
                withheld.Add((j, scales[j]));
            }

            variance += trusted[j] * slope[j] * slope[j];
        }

        return withheld.Count > 0;
    }

    /// <summary>
    /// Gives the withheld columns their variances back, and their share of the gain. In exact arithmetic the gain is orthogonal to
    /// an unseen direction in the metric of the prior, which the ceilings hold. Along a column at its ceiling the mean stays still.
    /// </summary>
    public void Restore(FactoredCovariance posterior, Span<double> gain)
    {
        TensorPrimitives.Reciprocal(posterior.Ceilings.AsSpan(0, posterior.Dimension), reciprocals);
        foreach (var (column, scale) in withheld)
        {
            posterior.Scales[column] = scale;
            if (scale <= posterior.Ceilings[column])
            {
                Kernel.Best.Orthogonalise(posterior.Unit, column, reciprocals, gain);
            }
        }
    }
}
