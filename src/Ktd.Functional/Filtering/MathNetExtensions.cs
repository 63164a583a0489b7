using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional;

/// <summary>Conversions between beliefs and MathNet's vectors and matrices. Each one copies.</summary>
public static class MathNetExtensions
{
    /// <summary>The belief with this mean and covariance.</summary>
    public static Belief ToBelief(this Vector<double> mean, Matrix<double> covariance) =>
        Belief.Full(mean.ToArray(), covariance.ToArray());

    /// <summary>The belief's mean.</summary>
    public static Vector<double> MeanVector(this Belief belief) => Vector<double>.Build.DenseOfEnumerable(belief.Mean);

    /// <summary>The belief's covariance.</summary>
    public static Matrix<double> CovarianceMatrix(this Belief belief) => Matrix<double>.Build.DenseOfArray(belief.Covariance());

    /// <summary>The lower Cholesky factor of the belief's covariance.</summary>
    public static Matrix<double> FactorMatrix(this Belief belief) => Matrix<double>.Build.DenseOfArray(belief.Factor());
}
