using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

/// <summary>Algorithms 3 and 5 as printed: dense matrices, a fresh Cholesky factor and explicit weighted sigma points.</summary>
internal sealed class TextbookFilter(Vector<double> mean, Matrix<double> covariance)
{
    private Vector<double> x = Vector<double>.Build.DenseOfEnumerable([.. mean, 0, 0]);
    private Matrix<double> p = covariance.DiagonalStack(Matrix<double>.Build.Dense(2, 2));
    private bool fresh = true;

    public double Eta { get; init; }

    public Matrix<double> Additive { get; init; } = 0 * covariance;

    public double Spread { get; init; } = 1.1;

    public Vector<double> Mean => x.SubVector(0, mean.Count);

    public Matrix<double> Covariance => p.SubMatrix(0, mean.Count, 0, mean.Count);

    /// <summary>White noise is a decay of null.</summary>
    public Innovation Step(Func<double[], double> g, double reward, double variance, double? decay, Ending ending)
    {
        var size = mean.Count;
        if (fresh || decay is null)
        {
            x[size] = 0;
            p.ClearRow(size);
            p.ClearColumn(size);
            p[size, size] = variance;
        }

        var carry = ending == Ending.Terminated ? 0 : decay ?? 0;
        var shift = Matrix<double>.Build.DenseOfArray(new double[,] { { 0, 0 }, { 1, 0 } });
        var evolution = Matrix<double>.Build.DenseIdentity(size).DiagonalStack(shift);
        var noise = variance * Matrix<double>.Build.DenseOfArray(new[,] { { 1, -carry }, { -carry, carry * carry } });
        (x, p) = (evolution * x, (evolution * p * evolution.Transpose()) + ((Eta * Covariance) + Additive).DiagonalStack(noise));

        var n = size + 2;
        var columns = (Spread * p.Cholesky().Factor).EnumerateColumns().ToList();
        Vector<double>[] points = [x, .. columns.Select(column => x + column), .. columns.Select(column => x - column)];
        var images = Array.ConvertAll(points, point => g([.. point.Take(size)]) + point[n - 1]);
        var (outer, centre) = (0.5 / (Spread * Spread), 1 - (n / (Spread * Spread)));
        var predicted = (centre * images[0]) + (outer * images.Skip(1).Sum());

        // The library's spread keeps α = c/√n with n = p for white noise, and p + 2 for coloured.
        var alphaSquared = Spread * Spread / (decay is null ? size : n);
        var excess = 1 - alphaSquared + Math.Max(0, 2 - (Spread * Spread) + alphaSquared);
        var (spread, cross) = ((centre + excess) * Math.Pow(images[0] - predicted, 2), 0 * x);
        for (var j = 1; j < points.Length; j++)
        {
            spread += outer * Math.Pow(images[j] - predicted, 2);
            cross += outer * (images[j] - predicted) * (points[j] - x);
        }

        x += cross * (reward - predicted) / spread;
        p -= cross.OuterProduct(cross) / spread;
        fresh = ending != Ending.Continuing;
        return new(reward - predicted, spread);
    }
}
