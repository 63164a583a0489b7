using MathNet.Numerics.LinearAlgebra;
using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

/// <summary>The paper's two identities (§3.2.1 and §4.2), against Engel's algorithms written out on MathNet matrices.</summary>
[Trait("Category", "Widths")]
public class GptdProperties
{
    private static readonly MatrixBuilder<double> Matrices = Matrix<double>.Build;
    private static readonly VectorBuilder<double> Vectors = Vector<double>.Build;

    private delegate (Vector<double> Mean, Matrix<double> Covariance) Reference(int size, Transition<double[]>[] log);

    [Theory]
    [MemberData(nameof(Sizes), MemberType = typeof(Samples))]
    public void Linear_KtdV_is_the_Gptd_recursion(int size) => Verify(Learner.KtdV(Features.Raw(size), Options), Gptd, size);

    [Theory]
    [MemberData(nameof(Sizes), MemberType = typeof(Samples))]
    public void Linear_XktdV_is_batch_McGptd(int size) => Verify(Learner.XktdV(Features.Raw(size), Options), McGptd, size);

    private static void Verify(KalmanLearner<double[]> learner, Reference reference, int size) =>
        Law.ForAll("The learner equals Engel's", Generate.Logs(Generate.Vectors(size)), log =>
        {
            var (mean, covariance) = reference(size, log);
            var belief = learner.Fold(log).Belief;
            var error = Math.Max((belief.MeanVector() - mean).InfinityNorm(), (belief.CovarianceMatrix() - covariance).InfinityNorm());
            return error < 1e-9 ? null : $"They differ by {error}.";
        }).Verify(2 * Trials(size), seed: size);

    private static double Discount(Transition<double[]> step) => step.Ending == Ending.Terminated ? 0 : Options.Discount;

    private static Vector<double> Difference(Transition<double[]> step) =>
        Vectors.Dense(step.State) - (Discount(step) * Vectors.Dense(step.NextState));

    /// <summary>Eq. 22 and 23.</summary>
    private static (Vector<double>, Matrix<double>) Gptd(int size, Transition<double[]>[] log)
    {
        var (mean, covariance) = (Vectors.Dense(size), Matrices.DenseIdentity(size) * Options.PriorVariance);
        foreach (var step in log)
        {
            var h = Difference(step);
            var gain = covariance * h / ((step.NoiseVariance ?? Options.NoiseVariance) + (h * covariance * h));
            mean += gain * (step.Reward - (h * mean));
            covariance -= gain.OuterProduct(h * covariance);
        }

        return (mean, covariance);
    }

    /// <summary>Gaussian-process regression of r = Hθ + Bu, where each visit to a state has its own residual u (eq. 105).</summary>
    private static (Vector<double>, Matrix<double>) McGptd(int size, Transition<double[]>[] log)
    {
        // Column i is the residual of step i's next state, and column n + i that of an episode that starts at step i.
        var n = log.Length;
        var mixing = Matrices.Dense(n, 2 * n);
        for (var i = 0; i < n; i++)
        {
            mixing[i, i == 0 || log[i - 1].EndsEpisode ? n + i : i - 1] = 1;
            mixing[i, i] = -Discount(log[i]);
        }

        var residuals = Matrices.DenseDiagonal(2 * n, 2 * n, i => log[i % n].NoiseVariance ?? Options.NoiseVariance);
        var h = Matrices.DenseOfRowVectors(log.Select(Difference));
        var prior = Matrices.DenseIdentity(size) * Options.PriorVariance;
        var gain = prior * h.Transpose() * ((h * prior * h.Transpose()) + (mixing * residuals * mixing.Transpose())).Inverse();
        return (gain * Vectors.DenseOfEnumerable(log.Select(step => step.Reward)), prior - (gain * h * prior));
    }
}
