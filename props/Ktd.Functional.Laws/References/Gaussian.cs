using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Laws;

/// <summary>A belief as plain matrices. The references compute with these, and share no arithmetic with the learners.</summary>
internal sealed record Gaussian(Vector<double> Mean, Matrix<double> Covariance)
{
    public static Gaussian Of(Belief belief) => new(belief.MeanVector(), belief.CovarianceMatrix());

    public static Gaussian Prior<TObservation>(Model<TObservation> model, KtdOptions options)
    {
        var isotropic = Matrix<double>.Build.DenseIdentity(model.ParameterCount) * options.PriorVariance;
        return options.Prior is { } prior ? Of(prior) : new(Vector<double>.Build.DenseOfEnumerable(model.InitialParameters), isotropic);
    }
}
