using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Core;

/// <summary>Comparisons relative to the largest expected entry.</summary>
internal static class Close
{
    public static void To(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance = 1e-9)
    {
        double[] wanted = [.. expected], got = [.. actual];
        Assert.Equal(wanted.Length, got.Length);
        var error = wanted.Zip(got, (a, b) => double.IsFinite(b) ? Math.Abs(a - b) : double.PositiveInfinity).Max();
        Assert.InRange(error, 0, tolerance * wanted.Max(Math.Abs));
    }

    public static void To(Vector<double> mean, Matrix<double> covariance, Belief actual, double tolerance = 1e-9)
    {
        To(mean, actual.Mean, tolerance);
        To(covariance.ToRowMajorArray(), actual.Covariance().Cast<double>(), tolerance);
    }

    public static void To(Belief expected, Belief actual, double tolerance = 1e-9) =>
        To(expected.MeanVector(), expected.CovarianceMatrix(), actual, tolerance);
}
