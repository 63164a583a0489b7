using Ktd.Functional.Environments;
using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

[Trait("Category", "Widths")]
public class ModelProperties
{
    private static readonly Bounds[] Box = [new(-1, 1), new(0, 2)];
    private static readonly KtdOptions Drifting = Options with { ProcessNoise = Drift("proportional", 0) };

    private static readonly Dictionary<string, Model<double[]>> Models = new()
    {
        ["polynomial"] = Features.Polynomial(2, 2),
        ["rbf grid"] = Features.Rbf(Box, 3),
        ["rbf centres"] = Features.RbfAt([[0, 0], [1, 1], [-1, 2]], 0.8).WithConstant(),
        ["fourier"] = Features.Fourier(Box, 2),
        ["tiles"] = Features.Tiles(Box, 2, 2),
        ["concatenated"] = Features.Tiles(Box, 1, 2).Concat(Features.Raw(2)),
        ["function features"] = Features.FromFunction<double[]>(2, x => [x[0] * x[1], 1]),
        ["written features"] = Features.Dense<double[]>(3, (x, features) => features[x[0] < 0 ? 0 : 2] = x[1]),
        ["repeated indices"] = Features.Sparse<double[]>(12, 2, (x, indices, values) =>
        {
            (indices[0], indices[1], values[0], values[1]) = (x[0] < 0 ? 11 : 3, x[1] < 1 ? 3 : 0, x[0], x[1]);
            return 2;
        }),
        ["function"] = Model.FromFunction<double[]>([0.5, -0.5, 0], (theta, x) =>
            (theta[0] * Math.Tanh(theta[1] * x[0])) + (theta[2] * x[1])),
        ["batched"] = Model.Batched<double[]>([0.5, 0], (theta, x, values) =>
        {
            for (var k = 0; k < values.Length; k++)
            {
                values[k] = Math.Sin(theta[k] * x[0]) + (theta[values.Length + k] * x[1]);
            }
        }),
        ["perceptron"] = Model.Perceptron(2, [3], seed: 1),
        ["deep perceptron"] = Model.Perceptron(2, [2, 2], seed: 2),
        ["adapted perceptron"] = Model.Perceptron(1, [2], seed: 3).Adapt((double[] x) => [x[0] + x[1]]),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_of_values_obeys_every_law(string name) =>
        Law.Verify(ModelLaws.All(Models[name], Drifting, Generate.Vectors(Box)), Trials(40));

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_for_each_action_obeys_every_law(string name) =>
        Law.Verify(ModelLaws.All(Models[name].PerAction(['a', 'b']), Options, Generate.Vectors(Box)), 2 * Trials(100));

    [Fact]
    public void The_models_of_the_environments_obey_every_law()
    {
        var (business, grid) = (new Subscription(), new SlipperyGrid(["..G"]));
        Law.Verify(
            [
                .. ModelLaws.All(new TsitsiklisChain().Model, Options, Generate.Elements([1, 2, 3])),
                .. ModelLaws.All(new BoyanChain().Features, Options, Generate.Elements(Enumerable.Range(1, 12))),
                .. ModelLaws.All(new Maze().Features, Options, Generate.Vectors([new(0, 1), new(0, 1)])),
                .. ModelLaws.All(new Pendulum().Features, Options, Generate.Vectors(2)),
                .. ModelLaws.All(business.Features, Options, Generate.Elements(business.States)),
                .. ModelLaws.All(grid.Features, Options, Generate.Elements(grid.States)),
            ],
            2 * Trials(100));
    }

    [Fact]
    public void Actions_that_depend_on_the_state_obey_every_law()
    {
        static double[] Candidates(double x) => x < 0 ? [x] : [-1, x / 2, 1];

        var observations = Generate.Numbers(-1, 1);
        var features = Features.Polynomial(2, 2).Adapt(((double State, double Action) pair) => new[] { pair.State, pair.Action });
        var network = Model.Perceptron(2, [2], seed: 1).Adapt(((double State, double Action) pair) => new[] { pair.State, pair.Action });
        var table = Features.Tabular(4).PerAction([0, 1, 2]).WithLegalActions(state => state % 2 == 0 ? [2, 0] : [1]);
        Law.Verify(
            [
                .. ModelLaws.All(features.WithActions(Candidates), Options, observations),
                .. ModelLaws.All(network.WithActions(Candidates), Options with { ProcessNoise = Drift("scalar", 0) }, observations),
                .. ModelLaws.All(table, Options, Generate.Elements([0, 1, 2, 3])),
            ],
            Trials(40));
    }
}
