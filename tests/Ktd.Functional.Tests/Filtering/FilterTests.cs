using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Ktd.Functional.Tests.Filtering;

using Ktd.Functional.Tests.Core;

[Trait("Category", "Widths")]
public class FilterTests
{
    private static readonly Belief Correlated = Belief.Full([1, -2], new double[,] { { 4, 2 }, { 2, 10 } });

    public static TheoryData<double, double, bool> Drifts =>
        new() { { 0, 0, false }, { 0.02, 0, true }, { 0, 0.01, true }, { 0.02, 0.01, false } };

    [Theory]
    [MemberData(nameof(Drifts))]
    public void The_three_steps_composed_by_hand_give_the_named_learner(double eta, double q, bool coloured)
    {
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(eta) };
        var (model, log) = (Sample.Opaque(Model.Perceptron(3, [2], seed: 1)), Sample.Values(3, 40));
        var (nonlinear, linear) = (Belief.Isotropic(model.InitialParameters, 2), Belief.Isotropic(new double[3], 2));
        foreach (var t in log)
        {
            var discount = t.Ending.Discount(0.9);
            var noise = coloured ? ObservationNoise.Coloured(0.5, 0.9, t.Ending) : ObservationNoise.White(0.5);
            var points = Kalman.SigmaPoints(Kalman.Predict(nonlinear, options.ProcessNoise), options.Transform, coloured);
            double Reward(ReadOnlySpan<double> w) => model.Evaluate(w, t.State) - (discount * model.Evaluate(w, t.NextState));
            nonlinear = Kalman.Correct(points, Reward, t.Reward, noise).Belief;
            double[] h = [.. t.State.Select((x, i) => x - (discount * t.NextState[i]))];
            linear = Kalman.Correct(Kalman.Predict(linear, options.ProcessNoise), h, t.Reward, noise).Belief;
        }

        Belief Named(Model<double[]> of) => (coloured ? Learner.XktdV(of, options) : Learner.KtdV(of, options)).Fold(log).Belief;
        Close.To(Named(model), nonlinear, 1e-11);
        Close.To(Named(Features.Raw(3)), linear, 1e-11);
    }

    [Fact]
    public void Sigma_points_lie_along_the_columns_of_the_cholesky_factor()
    {
        Close.To([2, 0, 1, 3], Correlated.Factor().Cast<double>(), 1e-15);
        var points = Kalman.SigmaPoints(Correlated, UnscentedTransform.Plain(2));
        Close.To([1, -2, 5, 0, 1, 4, -3, -4, 1, -8], points.SelectMany(point => point), 1e-15);
    }

    [Fact]
    public void The_transform_is_exact_for_the_square_of_a_gaussian()
    {
        // For x ~ N(m, v), x² has mean m² + v and variance 4m²v + 2v².
        var (mean, std) = Kalman.SigmaPoints(Belief.Isotropic([3], 2), UnscentedTransform.Plain(2)).Estimate(w => w[0] * w[0]);
        Close.To([11, Math.Sqrt(80)], [mean, std], 1e-14);
    }

    [Fact]
    public void An_innovation_reports_the_gaussian_log_likelihood()
    {
        var (_, innovation) = Kalman.Correct(Correlated, [1, 1], 2, ObservationNoise.White(7));
        Assert.Equal(new Innovation(3, 25), innovation);
        Assert.Equal(Normal.PDFLn(-1, 5, 2), innovation.LogLikelihood, 1e-14);
    }

    [Fact]
    public void Samples_have_the_beliefs_moments()
    {
        var draws = Enumerable.Range(0, 40_000).Select(i => Correlated.Sample(RandomSource.FromSeed(1).Fork(i)).Parameters).ToList();
        double[] x = [.. draws.Select(d => d[0])], y = [.. draws.Select(d => d[1])];

        // Four standard errors of the noisiest moment, 10·√(2/n).
        Close.To([1, -2, 4, 2, 10], [x.Mean(), y.Mean(), x.Variance(), x.Covariance(y), y.Variance()], 0.03);
    }

    [Fact]
    public void A_belief_keeps_no_array_of_the_callers_and_hands_out_none_of_its_own()
    {
        double[] mean = [1, -2];
        var covariance = new double[,] { { 4, 2 }, { 2, 10 } };
        var belief = Belief.Full(mean, covariance);
        (mean[0], covariance[0, 0], belief.Covariance()[1, 1], belief.Factor()[1, 0]) = (9, 9, 9, 9);
        Assert.Equal(Correlated, belief);
        Assert.NotEqual(Correlated, Belief.Full([1, -2], new double[,] { { 4, -2 }, { -2, 10 } }));
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1e-6, false)]
    [InlineData(1e-6, true)]
    public void Proportional_noise_does_not_wind_up_where_the_data_never_goes(double q, bool coloured)
    {
        // State 2 is never visited, and the constant is collinear with the one-hot features.
        var features = Features.Tabular(3).WithConstant();
        var options = new KtdOptions { Discount = 0.5, ProcessNoise = ProcessNoise.Additive(q).WithEta(0.01) };
        var learner = coloured ? Learner.XktdV(features, options) : Learner.KtdV(features, options);
        var state = learner.Fold(Enumerable.Range(0, 100_000).Select(i => new Transition<int>(i % 2, 3 * (i % 2), 1 - (i % 2))));
        Close.To([2, 4], [learner.Value(state, 0), learner.Value(state, 1)], 1e-6);
        Assert.InRange(state.Belief.Mean.Max(Math.Abs), 0, 100);
        Assert.InRange(learner.Estimate(state, 0).Std, 0.01, 1);
        Assert.InRange(learner.Estimate(state, 2).Std, 100, 1e4);
    }

    [Fact]
    public void The_covariance_stays_definite_under_a_huge_prior_and_a_tiny_noise()
    {
        var options = new KtdOptions { Discount = 0.9, PriorVariance = 1e14, NoiseVariance = 1e-10 };
        var state = Learner.XktdV(Features.Raw(9), options).Fold(Sample.Values(9, 500));
        Assert.All(state.Belief.FactorMatrix().Diagonal(), root => Assert.InRange(root, 1e-8, 1e-5));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.01, 0)]
    [InlineData(0.01, 0.001)]
    public void A_snapshot_in_mid_episode_goes_on_bit_for_bit(double eta, double q)
    {
        var options = Sample.Options with { ProcessNoise = ProcessNoise.Additive(q).WithEta(eta) };
        var log = Sample.Values(13, 100, firstEnding: 45);
        foreach (var model in new[] { Features.Raw(13), Model.Perceptron(13, [2], seed: 1) })
        {
            foreach (var learner in new[] { Learner.KtdV(model, options), Learner.XktdV(model, options) })
            {
                var loaded = Snapshot.Load<KalmanState>(Snapshot.Save(learner.Fold(log[..37])));
                Assert.Equal(Snapshot.Save(learner.Fold(log)), Snapshot.Save(learner.Resume(loaded).Fold(log[37..])));
            }
        }
    }

    [Fact]
    public void Collections_that_move_the_state_do_not_change_a_fold()
    {
        var (learner, log) = (Learner.XktdV(Features.Raw(300), Sample.Options), Sample.Values(300, 12));
        var moved = learner.Fold(log.Select((transition, i) =>
        {
            GC.KeepAlive(new byte[24 * i]);
            GC.Collect(1, GCCollectionMode.Forced, blocking: true, compacting: true);
            return transition;
        }));
        Assert.Equal(learner.Steps(log), moved);
    }

    [Fact]
    public void Threads_can_share_a_learner_and_a_state()
    {
        var (learner, log) = (Learner.KtdQ(Features.Raw(7).PerAction([0, 1, 2]), Sample.Options), Sample.Actions(7, 400));
        var resumed = learner.Resume(learner.Fold(log[..10]));
        var expected = resumed.Fold(log);
        Assert.All(ParallelEnumerable.Range(0, 16).Select(_ => resumed.Steps(log)), state => Assert.Equal(expected, state));
    }

    [Fact]
    public void MathNet_conversions_round_trip()
    {
        var covariance = Matrix<double>.Build.DenseOfArray(new double[,] { { 4, 2 }, { 2, 10 } });
        Assert.Equal(Correlated, Vector<double>.Build.Dense([1, -2]).ToBelief(covariance));
        Close.To(covariance.Cholesky().Factor.Enumerate(), Correlated.FactorMatrix().Enumerate(), 1e-15);
    }
}
