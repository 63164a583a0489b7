using Ktd.Functional.Tests.Core;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Tests.Learners;

[Trait("Category", "Widths")]
public class GradientLearnerTests
{
    private static readonly TdOptions Options = new() { Discount = Logs.Discount, LearningRate = LearningRate.Constant(0.05) };

    private static readonly Model<double[]> Bump =
        Model.FromFunction<double[]>([0.3, -0.2, 0.5, 1], (w, s) => BumpValue(Logs.Phi([.. w]), s));

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    [InlineData(1)]
    public void Td_and_Sarsa_follow_the_textbook(double lambda)
    {
        var log = Logs.WithActions(200);
        var states = Logs.OfStates(200);
        Close.To(Textbook.LinearTd(states, lambda, _ => 0.05), Learner.Td(Logs.Raw, Options, lambda).Fold(states).Parameters, 1e-12);
        var sarsa = Learner.Sarsa(Logs.PerAction, Options, lambda).Fold(log);
        Close.To(Textbook.LinearTd(Logs.OfPairs(log), lambda, _ => 0.05), sarsa.Parameters, 1e-12);
    }

    [Fact]
    public void The_decaying_rate_starts_at_its_initial_value()
    {
        var log = Logs.OfStates(200);
        var learner = Learner.Td(Logs.Raw, Options with { LearningRate = LearningRate.Decaying(0.5, 20) });
        Close.To(Textbook.LinearTd(log, 0, i => 0.5 * 21 / (20 + i)), learner.Fold(log).Parameters, 1e-12);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void Sparse_features_give_what_their_dense_form_does(double lambda)
    {
        var tiles = Features.Tiles([new(-0.3, 0.7), new(-0.3, 0.7), new(-0.3, 0.7)], 3, 3).WithConstant();
        var log = Logs.OfStates(100);
        Transition<double[]>[] dense =
            [.. log.Select(step => step.Map(tiles.Of))];
        Close.To(Textbook.LinearTd(dense, lambda, _ => 0.05), Learner.Td(tiles, Options, lambda).Fold(log).Parameters, 1e-12);

        var leastSquares = Learner.Lstd(tiles, new() { Discount = Logs.Discount }, lambda);
        Close.To(Textbook.Lstd(dense, lambda, 10, 1), leastSquares.Fold(log).Parameters);
    }

    [Theory]
    [InlineData(new[] { 0, 1 })]
    [InlineData(new[] { 1 })]
    public void Q_learning_takes_the_best_legal_next_action(int[] legal)
    {
        var log = Logs.WithActions(200);
        var theta = Vector<double>.Build.Dense(6, 2);
        var learner = Learner.QLearning(Logs.PerAction.WithLegalActions(_ => legal), Options with { InitialParameters = [.. theta] });
        foreach (var step in log)
        {
            var phi = Logs.Phi(Logs.Block(step.State, step.Action));
            theta += 0.05 * (step.Reward + step.DiscountedBest(theta, legal) - (phi * theta)) * phi;
        }

        Close.To(theta, learner.Fold(log).Parameters, 1e-12);
    }

    [Fact]
    public void Residual_gradient_descends_the_squared_temporal_difference()
    {
        var log = Logs.OfStates(200);
        var theta = Logs.Phi([.. Bump.InitialParameters]);
        foreach (var step in log)
        {
            var ends = step.Ending == Ending.Terminated;
            var next = ends ? 0 : BumpValue(theta, step.NextState);
            var nextSlope = ends ? 0 * theta : BumpSlope(theta, step.NextState);
            var error = step.Reward + (0.9 * next) - BumpValue(theta, step.State);
            theta += 0.05 * error * (BumpSlope(theta, step.State) - (0.9 * nextSlope));
        }

        Close.To(theta, Learner.ResidualGradient(Bump, Options).Fold(log).Parameters, 1e-8);
        Close.To(theta, Learner.ResidualGradient(Bump, Options, WriteBumpSlope).Fold(log).Parameters, 1e-12);
    }

    [Fact]
    public void Nonlinear_Td_uses_a_given_gradient_or_central_differences()
    {
        var log = Logs.OfStates(200);
        var expected = Textbook.Td(log, Logs.Phi([.. Bump.InitialParameters]), 0.5, _ => 0.05, BumpValue, BumpSlope);
        Close.To(expected, Learner.Td(Bump, Options, 0.5).Fold(log).Parameters, 1e-8);
        Close.To(expected, Learner.Td(Bump, Options, 0.5, WriteBumpSlope).Fold(log).Parameters, 1e-13);
    }

    [Fact]
    public void A_batched_network_gets_the_gradient_of_backpropagation()
    {
        // Seven units make 36 parameters: two full batches and part of a third.
        static double Unit(Vector<double> w, double[] s, int j) => Math.Tanh(w[4 * j] + (w.SubVector((4 * j) + 1, 3) * Logs.Phi(s)));
        static double Value(Vector<double> w, double[] s) => w[28] + Enumerable.Range(0, 7).Sum(j => w[29 + j] * Unit(w, s, j));
        static Vector<double> Slope(Vector<double> w, double[] s) => Vector<double>.Build.Dense(36, i =>
            i switch
            {
                < 28 => w[29 + (i / 4)] * (1 - Math.Pow(Unit(w, s, i / 4), 2)) * (i % 4 == 0 ? 1 : s[(i % 4) - 1]),
                28 => 1,
                _ => Unit(w, s, i - 29),
            });

        var (network, log) = (Model.Perceptron(3, [7], seed: 4), Logs.OfStates(60));
        var expected = Textbook.Td(log, Logs.Phi([.. network.InitialParameters]), 0, _ => 0.05, Value, Slope);
        Close.To(expected, Learner.Td(network, Options).Fold(log).Parameters, 1e-8);
    }

    [Fact]
    public void Options_keep_no_array_of_the_caller()
    {
        double[] start = [1, 2, 3];
        var options = Options with { InitialParameters = start };
        var state = new TdState(start);
        start[0] = 9;
        Assert.Equal(Options with { InitialParameters = [1, 2, 3] }, options);
        Assert.NotEqual(Options, options);
        Assert.Equal(state, Learner.Td(Logs.Raw, options).Initial);
        Assert.Equal<double>([1, 2, 3], state.Parameters);
    }

    private static double BumpValue(Vector<double> w, double[] s) => w[3] * Math.Sin(w.SubVector(0, 3) * Logs.Phi(s));

    private static Vector<double> BumpSlope(Vector<double> w, double[] s)
    {
        var (sin, cos) = Math.SinCos(w.SubVector(0, 3) * Logs.Phi(s));
        return Logs.Phi([.. s.Select(x => w[3] * cos * x), sin]);
    }

    // It adds, so it also shows that the span starts as zeros.
    private static void WriteBumpSlope(ReadOnlySpan<double> parameters, double[] observation, Span<double> gradient)
    {
        foreach (var (i, slope) in BumpSlope(Logs.Phi([.. parameters]), observation).Index())
        {
            gradient[i] += slope;
        }
    }
}
