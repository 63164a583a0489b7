using FsCheck;
using MathNet.Numerics.LinearAlgebra;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>
/// What a Kalman learner obeys. They take any reducer of <see cref="KalmanState"/>; bring another state to that with
/// <c>ConvertState</c>. A tolerance is relative to the largest entry of the expected mean (at least 1) or covariance.
/// </summary>
public static class KalmanLaws
{
    /// <summary>The laws for any model and options: those of reducers, snapshots and endings, and a valid covariance.</summary>
    public static IReadOnlyList<Law> All<TInput>(Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs)
        where TInput : ITransition =>
    [
        StaysPositiveDefinite(learner, logs),
        ReducerLaws.ForgetsEndedEpisodes(learner, logs),
        ReducerLaws.ResumesFromSnapshot(learner, logs),
        .. ReducerLaws.All(learner, logs),
    ];

    /// <summary>After every step the mean is finite, and the covariance is symmetric positive definite.</summary>
    public static Law StaysPositiveDefinite<TInput>(Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs) =>
        Law.ForAll("The covariance stays symmetric positive definite", logs, log => AtEachStep(learner, log, (_, _, after) =>
        {
            var (mean, covariance) = Gaussian.Of(after.Belief);
            var isValid = covariance.IsSymmetric() && IsPositiveDefinite(covariance);
            return Unless(mean.ForAll(double.IsFinite), $"The mean is not finite.")
                ?? Unless(isValid, $"The covariance is not symmetric positive definite.");
        }));

    /// <summary>Without process noise, no step raises the variance in any direction: P − P′ is positive semi-definite (eq. 60).</summary>
    public static Law NeverGrows<TInput>(Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs, double tolerance = Tolerance) =>
        Law.ForAll("The covariance never grows", logs, log => AtEachStep(learner, log, (before, _, after) =>
        {
            var covariance = before.Belief.CovarianceMatrix();
            var slack = Matrix<double>.Build.DenseIdentity(covariance.RowCount) * (tolerance * covariance.Diagonal().Maximum());
            var fall = covariance - after.Belief.CovarianceMatrix();
            return Unless(IsPositiveDefinite(fall + slack), $"The variance grew in some direction.");
        }));

    /// <summary>A linear learner without process noise learns the same from its episodes in any order.</summary>
    public static Law IgnoresEpisodeOrder<TInput>(
        Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TInput : ITransition =>
        IgnoresOrder("The order of episodes does not matter", learner, logs, Episode.Split, tolerance);

    /// <summary>A linear learner with white noise and no process noise learns the same from its transitions in any order.</summary>
    public static Law IgnoresTransitionOrder<TInput>(
        Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs, double tolerance = Tolerance) =>
        IgnoresOrder("The order of transitions does not matter", learner, logs, log => [.. log.Chunk(1)], tolerance);

    /// <summary>Two learners hold the same belief after every log.</summary>
    public static Law Agree<TInput>(
        Reducer<KalmanState, TInput> learner, Reducer<KalmanState, TInput> reference,
        Arbitrary<TInput[]> logs, double tolerance = Tolerance) =>
        Law.ForAll("The learner agrees with its reference", logs, log =>
            Apart(learner.Fold(log).Belief, Gaussian.Of(reference.Fold(log).Belief), tolerance));

    /// <summary>Theorem 2: linear KTD's belief is the posterior whose mean minimises the regularised Bellman residuals (eq. 119).</summary>
    /// <param name="features">The features that the learner uses.</param>
    /// <param name="learner">Makes the learner from generated options: any discount, prior and noise variance.</param>
    /// <param name="logs">The logs to try.</param>
    /// <param name="tolerance">The relative error allowed.</param>
    public static Law Theorem2<TObservation, TLearner>(
        Features<TObservation> features, Func<KtdOptions, TLearner> learner,
        Arbitrary<Transition<TObservation>[]> logs, double tolerance = Tolerance)
        where TLearner : Reducer<KalmanState, Transition<TObservation>> =>
        Law.ForAll("Theorem 2: the belief minimises the Bellman residuals", WithOptions(features, logs), test =>
            Apart(learner(test.Item1).Fold(test.Item2).Belief, Batch.BellmanResiduals(features, test.Item1, test.Item2), tolerance));

    /// <summary>Theorem 3: linear XKTD's belief is the posterior whose mean best fits the returns (eq. 129), or the λ-returns.</summary>
    /// <param name="features">The features that the learner uses.</param>
    /// <param name="learner">Makes the learner from generated options: any discount, prior and noise variance.</param>
    /// <param name="logs">The logs to try.</param>
    /// <param name="lambda">The λ that the learner uses.</param>
    /// <param name="tolerance">The relative error allowed.</param>
    public static Law Theorem3<TObservation, TLearner>(
        Features<TObservation> features, Func<KtdOptions, TLearner> learner,
        Arbitrary<Transition<TObservation>[]> logs, double lambda = 1, double tolerance = Tolerance)
        where TLearner : Reducer<KalmanState, Transition<TObservation>> =>
        Law.ForAll("Theorem 3: the belief fits the returns", WithOptions(features, logs), test =>
            Apart(learner(test.Item1).Fold(test.Item2).Belief, Batch.Returns(features, test.Item1, lambda, test.Item2), tolerance));

    /// <summary>Through sigma points, hᵀθ + 1 has exactly the mean hᵀθ̂ + 1 and the variance hᵀPh (§3.2.2).</summary>
    public static Law TransformIsExact(UnscentedTransform transform, int dimension, double tolerance = Tolerance) =>
        Law.ForAll("The transform is exact on linear maps", Generate.Both(Generate.Beliefs(dimension), Generate.Vectors(dimension)), test =>
        {
            var (mean, covariance) = Gaussian.Of(test.Item1);
            var h = Vector<double>.Build.Dense(test.Item2);
            var points = Kalman.SigmaPoints(test.Item1, transform);
            var estimate = points.Estimate(theta => (h * Vector<double>.Build.Dense(theta.ToArray())) + 1);
            return Apart(estimate.Mean, (h * mean) + 1, "mean", tolerance)
                ?? Apart(estimate.Std * estimate.Std, h * (covariance * h), "variance", tolerance);
        });

    /// <summary>A permutation that a seed names. Seed 0, where shrinking ends, reverses.</summary>
    internal static IEnumerable<T> Shuffle<T>(IEnumerable<T> items, int seed)
    {
        double Rank(int index) => seed == 0 ? -index : RandomSource.FromSeed(seed).Fork(index).NextDouble().Value;
        return items.Index().OrderBy(item => Rank(item.Index)).Select(item => item.Item);
    }

    private static Arbitrary<(KtdOptions, Transition<TObservation>[])> WithOptions<TObservation>(
        Features<TObservation> features, Arbitrary<Transition<TObservation>[]> logs) =>
        Generate.Both(Generate.Options(features.ParameterCount), logs);

    private static Law IgnoresOrder<TInput>(
        string name, Reducer<KalmanState, TInput> learner, Arbitrary<TInput[]> logs,
        Func<TInput[], List<TInput[]>> split, double tolerance) =>
        Law.ForAll(name, Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            KalmanState Learn(IEnumerable<TInput[]> parts) => learner.Fold(parts.SelectMany(part => part));
            var expected = Gaussian.Of(learner.Fold(log).Belief);
            return First(new[] { 0, seed }.Select(order => Apart(Learn(Shuffle(split(log), order)).Belief, expected, tolerance)));
        });
}
