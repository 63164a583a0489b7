using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Laws;

/// <summary>The minima of the costs in Theorems 2 and 3, from their normal equations.</summary>
internal static class Batch
{
    /// <summary>Eq. 119: weighted squared Bellman residuals, plus the prior.</summary>
    public static Gaussian BellmanResiduals<TObservation>(
        Features<TObservation> features, KtdOptions options, Transition<TObservation>[] log) =>
        Solve(
            Gaussian.Prior(features, options), 0,
            [.. log.Select(step => new Row(Difference(features, options, step), step.Reward, VarianceOf(step, options)))]);

    /// <summary>
    /// Eq. 129: weighted squared errors against λ-returns, plus the prior. A truncated episode's returns lack their tail,
    /// so the residual of its last state is one more unknown, which is integrated out.
    /// </summary>
    public static Gaussian Returns<TObservation>(
        Features<TObservation> features, KtdOptions options, double lambda, Transition<TObservation>[] log)
    {
        var episodes = Episode.Split(log);
        var size = features.ParameterCount;
        var rows = new List<Row>();
        foreach (var (index, episode) in episodes.Index())
        {
            double Variance(int step) => VarianceOf(episode[Math.Max(step, 0)], options);
            var tail = Vector<double>.Build.Dense(size + episodes.Count, i => i == size + index ? -1 : 0);
            rows.Add(new(tail, 0, Variance(episode.Length - 1)));

            var slope = tail;
            var target = 0.0;
            for (var j = episode.Length - 1; j >= 0; j--)
            {
                var decay = DiscountOf(episode[j], options) * lambda;
                double[] difference = [.. Difference(features, options, episode[j]), .. new double[episodes.Count]];
                slope = Vector<double>.Build.Dense(difference) + (decay * slope);
                target = episode[j].Reward + (decay * target);
                rows.Add(new(slope, target, Variance(j - 1)));
            }
        }

        return Solve(Gaussian.Prior(features, options), episodes.Count, rows);
    }

    public static double DiscountOf<TObservation>(Transition<TObservation> step, KtdOptions options) =>
        step.Ending == Ending.Terminated ? 0 : step.Discount ?? options.Discount;

    public static double VarianceOf<TObservation>(Transition<TObservation> step, KtdOptions options) =>
        (step.NoiseVariance ?? options.NoiseVariance) / (step.Weight ?? 1);

    private static Vector<double> Difference<TObservation>(
        Features<TObservation> features, KtdOptions options, Transition<TObservation> step)
    {
        var here = Vector<double>.Build.Dense(features.Of(step.State));
        var discount = DiscountOf(step, options);
        return discount == 0 ? here : here - (discount * Vector<double>.Build.Dense(features.Of(step.NextState)));
    }

    private static Gaussian Solve(Gaussian prior, int extraUnknowns, List<Row> rows)
    {
        var size = prior.Mean.Count;
        var precision = Matrix<double>.Build.Dense(size + extraUnknowns, size + extraUnknowns);
        precision.SetSubMatrix(0, 0, prior.Covariance.Inverse());
        var moment = precision * Vector<double>.Build.Dense([.. prior.Mean, .. new double[extraUnknowns]]);
        foreach (var (slope, target, variance) in rows)
        {
            precision += slope.OuterProduct(slope / variance);
            moment += slope * (target / variance);
        }

        var factor = precision.Cholesky();
        var covariance = factor.Solve(Matrix<double>.Build.DenseIdentity(precision.RowCount));
        return new(factor.Solve(moment).SubVector(0, size), covariance.SubMatrix(0, size, 0, size));
    }

    /// <summary>One term (target − slopeᵀx)²/variance of a cost.</summary>
    private sealed record Row(Vector<double> Slope, double Target, double Variance);
}
