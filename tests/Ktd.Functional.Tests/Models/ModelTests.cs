namespace Ktd.Functional.Tests.Models;

using Ktd.Functional.Tests.Core;

[Trait("Category", "Widths")]
public class ModelTests
{
    private static readonly Bounds[] Box = [new(-1, 1), new(0, 10)];

    [Fact]
    public void Polynomials_rise_by_degree() => Assert.Equal([1, 2, 3, 4, 6, 9, 8, 12, 18, 27], Features.Polynomial(2, 3).Of([2, 3]));

    [Fact]
    public void An_rbf_grid_is_a_gaussian_at_each_centre()
    {
        double[][] centres = [.. from x in new[] { -1.0, 0, 1 } from y in new[] { 0.0, 5, 10 } select new[] { x, y }];
        double Kernel(double[] c, double wx, double wy) => Math.Exp(-0.5 * (Math.Pow((0.3 - c[0]) / wx, 2) + Math.Pow((4 - c[1]) / wy, 2)));
        Close.To(centres.Select(c => Kernel(c, 1, 5)), Features.Rbf(Box, 3).Of([0.3, 4]), 1e-14);
        Close.To(centres.Select(c => Kernel(c, 2, 2)), Features.Rbf(Box, 3, width: 2).Of([0.3, 4]), 1e-14);
        Close.To(centres.Select(c => Kernel(c, 2, 2)), Features.RbfAt(centres, 2).Of([0.3, 4]), 1e-14);
    }

    [Fact]
    public void Fourier_features_are_cosines_on_the_unit_box() =>
        Close.To(
            from i in Enumerable.Range(0, 4) from j in Enumerable.Range(0, 4) select Math.Cos(Math.PI * ((i * 0.65) + (j * 0.4))),
            Features.Fourier(Box, 3).Of([0.3, 4]), 1e-14);

    [Fact]
    public void Tiles_light_one_cell_in_each_tiling_and_share_more_when_near()
    {
        var tiles = Features.Tiles(Box, tilings: 8, perAxis: 4);
        double Shared(double[] other) => tiles.Evaluate(tiles.Of([0, 5]), other);
        foreach (var point in (double[][])[[-1, 0], [1, 10], [0, 5], [1e300, -7]])
        {
            Assert.Equal(Enumerable.Repeat(1.0, 8), tiles.Of(point).Chunk(16).Select(tiling => tiling.Sum()));
        }

        Assert.InRange(Shared([0.2, 5]), 5, 6);
        Assert.Equal(0, Shared([0.7, 5]));
        Assert.Equal(tiles.Of([1, 0]), tiles.Of([3, -7]));
    }

    [Fact]
    public void Concatenation_and_action_blocks_place_each_part_in_order()
    {
        var plan = Features.Tabular(["free", "paid"]).Adapt<(string Plan, double Age)>(c => c.Plan);
        var age = Features.Dense<(string Plan, double Age)>(2, (c, x) => x[1] = c.Age);
        var mixed = age.Concat(plan).WithConstant().PerAction("ab").Pairs;
        Assert.Equal([0, 0, 0, 0, 0, 1, 0, 7, 0, 1], mixed.Of((("paid", 7), 'b')));
        var joined = age.PerAction("ab").Pairs.WithConstant().Concat(age.PerAction("ba").Pairs);
        Assert.Equal([1, 0, 0, 0, 7, 0, 7, 0, 0], joined.Of((("free", 7), 'b')));
    }

    [Fact]
    public void A_feature_function_may_reuse_its_array()
    {
        var buffer = new double[1];
        var reusing = Features.FromFunction<double[]>(1, state =>
        {
            buffer[0] = state[0];
            return buffer;
        });
        var log = Sample.Values(1, 9);
        Assert.Equal(Learner.KtdV(Features.Raw(1), Sample.Options).Fold(log), Learner.KtdV(reusing, Sample.Options).Fold(log));
    }

    [Fact]
    public void The_perceptrons_tanh_is_good_to_a_few_units_in_the_last_place()
    {
        var unit = Model.Perceptron(1, [1], seed: 0);
        foreach (var x in Enumerable.Range(-2500, 5001).Select(i => i / 100.0).Concat([1e-300, 1e-9, -1e300]))
        {
            Assert.Equal(Math.Tanh(x), unit.Evaluate([0, 1, 0, 1], [x]), Math.Abs(Math.Tanh(x)) * 1e-15);
        }
    }

    [Fact]
    public void A_perceptron_lays_out_each_units_bias_and_then_its_weights() =>
        Assert.Equal(
            0.7 + (0.8 * Math.Tanh(0.1 + 0.2 - 0.6)) + (0.9 * Math.Tanh(0.4 + 0.5 - 1.2)),
            Model.Perceptron(2, [2], seed: 0).Evaluate([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9], [1, -2]), 1e-15);

    [Fact]
    public void A_perceptrons_weights_follow_its_seed()
    {
        static double[] Weights(long seed) => [.. Model.Perceptron(4, [16], seed).InitialParameters];
        Assert.Equal(Weights(1), Weights(1));
        Assert.NotEqual(Weights(1), Weights(2));
    }

    [Theory]
    [InlineData(4, new[] { 16 })]
    [InlineData(3, new[] { 5, 4 })]
    [InlineData(15, new int[0])]
    public void Batches_of_sigma_points_give_what_single_points_do(int inputs, int[] hidden)
    {
        var (network, log) = (Model.Perceptron(inputs, hidden, seed: 2), Sample.Values(inputs, 15));
        var batched = Model.Batched<double[]>(network.InitialParameters, (parameters, state, values) =>
        {
            var point = new double[network.ParameterCount];
            for (var k = 0; k < values.Length; k++)
            {
                for (var i = 0; i < point.Length; i++)
                {
                    point[i] = parameters[(i * values.Length) + k];
                }

                values[k] = network.Evaluate(point, state);
            }
        });
        var expected = Learner.XktdV(Sample.Opaque(network), Sample.Options).Fold(log).Belief;
        Close.To(expected, Learner.XktdV(network.Adapt<double[]>(state => state), Sample.Options).Fold(log).Belief, 1e-11);
        Close.To(expected, Learner.XktdV(batched, Sample.Options).Fold(log).Belief, 1e-11);
    }

    [Fact]
    public void Ktd_q_finds_the_best_of_sampled_continuous_actions()
    {
        var model = Features.Polynomial(1, 2).Adapt<(int State, double Action)>(pair => [pair.Action])
            .WithActions(_ => [.. Enumerable.Range(0, 11).Select(i => i / 10.0)]);
        var learner = Learner.KtdQ(model, new() { Discount = 0.5, NoiseVariance = 1e-3, ProcessNoise = ProcessNoise.Proportional(0.02) });
        var random = new Random(1);
        var actions = Enumerable.Range(0, 1000).Select(_ => random.NextDouble());
        var state = learner.Fold(actions.Select(a => new Transition<int, double>(0, a, 1 - Math.Pow(a - 0.3, 2), 0)));
        Assert.Equal(0.3, learner.BestAction(state, 0));
        Assert.Equal(2, learner.Value(state, 0, 0.3), 0.01);
    }
}
