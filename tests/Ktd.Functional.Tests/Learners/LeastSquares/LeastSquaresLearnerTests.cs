using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

[Trait("Category", "Widths")]
public class LeastSquaresLearnerTests
{
    private static readonly KtdOptions Options = new() { Discount = Logs.Discount, PriorVariance = 4, NoiseVariance = 0.5 };

    [Theory]
    [InlineData(0)]
    [InlineData(0.6)]
    [InlineData(1)]
    public void Recursive_Lstd_solves_the_batch_equations(double lambda)
    {
        var options = new LstdOptions { Discount = Logs.Discount, PriorVariance = 4, NoiseVariance = 0.5 };
        var weighted = Logs.OfStates(200).Select((step, i) => step with { NoiseVariance = i % 3 == 0 ? null : 1 + (i % 5) }).ToArray();
        Close.To(Textbook.Lstd(weighted, lambda, 4, 0.5), Learner.Lstd(Logs.Raw, options, lambda).Fold(weighted).Parameters);

        var log = Logs.WithActions(200);
        Close.To(Textbook.Lstd(Logs.OfPairs(log), lambda, 4, 0.5), Learner.LstdSarsa(Logs.PerAction, options, lambda).Fold(log).Parameters);
    }

    [Fact]
    public void Gptd_follows_its_recursion()
    {
        var log = Logs.OfStates(200);
        var (mean, covariance) = Prior(3);
        foreach (var step in log)
        {
            (mean, covariance) = Textbook.Observe(mean, covariance, Logs.Phi(step.State) - step.DiscountedNext(), step.Reward, 0.5);
        }

        Close.To(mean, covariance, Learner.Gptd(Logs.Raw, Options).Fold(log).Belief);
    }

    [Fact]
    public void McGptd_follows_its_recursion()
    {
        var log = Logs.OfStates(200);
        var (mean, covariance) = Textbook.McGptd(log, 4, 0.5);
        Close.To(mean, covariance, Learner.McGptd(Logs.Raw, Options).Fold(log).Belief);
    }

    [Fact]
    public void On_terminated_episodes_McGptd_is_Lstd_at_lambda_one()
    {
        var walk = Logs.OfStates(200);
        var log = walk.Select((step, i) => step.EndsEpisode || i == 199 ? step with { Ending = Ending.Terminated } : step).ToArray();
        var leastSquares = Learner.Lstd(Logs.Raw, new() { Discount = Logs.Discount, PriorVariance = 4, NoiseVariance = 0.5 }, 1);
        Close.To(Learner.McGptd(Logs.Raw, Options).Fold(log).Belief.Mean, leastSquares.Fold(log).Parameters);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.01, 0)]
    [InlineData(0.01, 0.002)]
    public void The_fixed_point_filter_observes_its_own_targets(double eta, double additive)
    {
        var options = Options with { ProcessNoise = ProcessNoise.Additive(additive).WithEta(eta) };
        Matrix<double> Drifted(Matrix<double> p) => ((1 + eta) * p) + (additive * Matrix<double>.Build.DenseIdentity(p.RowCount));

        var log = Logs.WithActions(200).Select((step, i) => step with { NoiseVariance = i % 2 == 0 ? null : 3 }).ToArray();
        var (v, vCovariance) = Prior(3);
        var (q, qCovariance) = Prior(6);
        foreach (var step in log)
        {
            var noise = step.NoiseVariance ?? 0.5;
            var target = step.Reward + (step.WithoutActions().DiscountedNext() * v);
            (v, vCovariance) = Textbook.Observe(v, Drifted(vCovariance), Logs.Phi(step.State), target, noise);
            var pair = Logs.Phi(Logs.Block(step.State, step.Action));
            (q, qCovariance) = Textbook.Observe(q, Drifted(qCovariance), pair, step.Reward + step.DiscountedBest(q, 0, 1), noise);
        }

        Close.To(v, vCovariance, Learner.FixedPointV(Logs.Raw, options).Fold(log.Select(step => step.WithoutActions())).Belief);
        Close.To(q, qCovariance, Learner.FixedPointQ(Logs.PerAction, options).Fold(log).Belief);
    }

    private static (Vector<double>, Matrix<double>) Prior(int size) =>
        (Vector<double>.Build.Dense(size), Matrix<double>.Build.DenseIdentity(size) * 4);
}
