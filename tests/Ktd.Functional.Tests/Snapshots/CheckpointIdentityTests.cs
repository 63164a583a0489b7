using System.Globalization;
using static Ktd.Functional.Tests.Snapshots.CheckpointTests;

namespace Ktd.Functional.Tests.Snapshots;

/// <summary>A checkpoint loads into the learner that saved it, made again, and into no other.</summary>
public class CheckpointIdentityTests
{
    private static readonly KtdOptions Options = new() { Discount = 0.9 };
    private static readonly LstdOptions LeastSquares = new() { Discount = 0.9 };
    private static readonly TdOptions Gradient = new() { Discount = 0.9, LearningRate = LearningRate.Constant(0.1) };
    private static readonly Bounds[] Box = [new(0, 1)];

    private enum Plan
    {
        Trial,
        Paid,
    }

    [Fact]
    public void Swapped_table_entries_are_refused()
    {
        var saver = Learner.XktdV(Features.Tabular(["trial", "paid"]), Options);
        var bytes = saver.Checkpointer().Save(saver.Initial);
        var swapped = Learner.XktdV(Features.Tabular(["paid", "trial"]), Options);
        Assert.Contains("It has 'states: 2 with fingerprint", Refusal(() => swapped.Checkpointer().Load(bytes)));

        var farSighted = Learner.XktdV(Features.Tabular(["trial", "paid"]), Options with { Discount = 0.95 });
        Assert.Equal(
            "The checkpoint was saved by another learner. It has 'discount: 0.9', where this one has 'discount: 0.95'.",
            Refusal(() => farSighted.Checkpointer().Load(bytes)));
    }

    [Fact]
    public void Every_model_of_the_same_size_is_told_apart() => AssertAllDiffer(() =>
    [
        Of(Features.Raw(4)), Of(Features.Raw(3).WithConstant()), Of(Features.Raw(3).Concat(Features.Constant<double[]>())),
        Of(Features.Polynomial(1, 3)), Of(Features.Polynomial(3, 1)), Of(Features.Fourier(Box, 3)), Of(Features.Fourier([new(0, 2)], 3)),
        Of(Features.Rbf(Box, 4)), Of(Features.Rbf(Box, 4, 0.5)), Of(Features.Rbf([new(1, 2)], 4)),
        Of(Features.RbfAt([[0], [1], [2], [3]], 1)), Of(Features.RbfAt([[0], [1], [2], [3]], 2)),
        Of(Features.RbfAt([[1], [0], [2], [3]], 1)),
        Of(Features.Tiles(Box, 2, 2)), Of(Features.Tiles(Box, 1, 4)), Of(Features.Tiles([new(0, 2)], 1, 4)),
        Of(Model.Perceptron(1, [1], seed: 1)), Of(Model.Perceptron(1, [1], seed: 2)), Of(Model.Perceptron(3, [], seed: 1)),
        Of(Features.Tabular(4)), Of(Features.Tabular([0, 1, 3, 2])), Of(Features.Tabular([0, 1, 3, 2]).Adapt((long i) => (int)i)),
        Of(Features.Tabular([Plan.Trial, Plan.Paid])), Of(Features.Tabular([Plan.Paid, Plan.Trial])),
        Of(Features.Tabular([("a", 1), ("a", 2)])), Of(Features.Tabular([("a", 2), ("a", 1)])),
        Of(Features.Tabular([new Hidden(0.5), new Hidden(1.5)])), Of(Features.Tabular([new Hidden(1.5), new Hidden(0.5)])),
        Of(Features.Raw(2).PerAction(["left", "right"]).Pairs), Of(Features.Raw(2).PerAction(["right", "left"]).Pairs),
        Of(Model.Perceptron(1, [], seed: 1).PerAction([1, 2]).Pairs), Of(Model.Perceptron(1, [], seed: 1).PerAction([2, 1]).Pairs),
    ]);

    [Fact]
    public void Every_learner_and_setting_is_told_apart()
    {
        var raw = Features.Raw(2);
        var actions = Features.Raw(1).PerAction([0, 1]);
        KtdOptions[] options =
        [
            Options, Options with { Discount = 0.8 }, Options with { PriorVariance = 3 }, Options with { NoiseVariance = 3 },
            Options with { Prior = Belief.Isotropic([0, 1], 10) },
            Options with { Prior = Belief.Full([0, 1], new double[,] { { 10, 1 }, { 1, 10 } }) },
            Options with { ProcessNoise = ProcessNoise.Proportional(0.1) }, Options with { ProcessNoise = ProcessNoise.Additive(0.1) },
            Options with { ProcessNoise = ProcessNoise.Additive([0.1, 0]) },
            Options with { ProcessNoise = ProcessNoise.Additive([0, 0.1]) },
            Options with { Transform = UnscentedTransform.Plain(1) },
        ];
        AssertAllDiffer(() =>
        [
            .. options.Select(each => Of(Learner.KtdV(raw, each))),
            Of(Learner.XktdV(raw, Options)), Of(Learner.XktdV(raw, Options, 0.5)), Of(Learner.FixedPointV(raw, Options)),
            Of(Learner.KtdSarsa(actions, Options)), Of(Learner.XktdSarsa(actions, Options)), Of(Learner.KtdQ(actions, Options)),
            Of(Learner.FixedPointQ(actions, Options)),
            Of(Learner.Td(raw, Gradient)), Of(Learner.Td(raw, Gradient, 0.5)), Of(Learner.ResidualGradient(raw, Gradient)),
            Of(Learner.Td(raw, Gradient with { LearningRate = LearningRate.Decaying(0.1, 5) })),
            Of(Learner.Td(raw, Gradient with { InitialParameters = [1, 2] })),
            Of(Learner.Sarsa(actions, Gradient)), Of(Learner.QLearning(actions, Gradient)),
            Of(Learner.Lstd(raw, LeastSquares)), Of(Learner.Lstd(raw, LeastSquares, 0.5)), Of(Learner.LstdSarsa(actions, LeastSquares)),
            Of(Learner.Lstd(raw, LeastSquares with { NoiseVariance = 2 })), Of(Learner.Lstd(Features.Polynomial(1, 1), LeastSquares)),
            Of(Learner.Lspi(actions, LeastSquares)), Of(Learner.Lspi(Features.Raw(1).PerAction([1, 0]), LeastSquares)),
            Of(Learner.KtdV(raw, Options).Summariser()), Of(Learner.KtdV(Features.Polynomial(1, 1), Options).Summariser()),
            Of(Learner.KtdV(raw, Options).Replay(2)), Of(Learner.KtdV(raw, Options).Replay(3)),
        ]);
    }

    [Fact]
    public void Probes_see_into_the_users_own_functions()
    {
        var probes = new CheckpointOptions { Probes = [2.0, 3.0] };
        static Features<double> Own(bool isSwapped) => Features.FromFunction(2, (double x) => isSwapped ? [x, 1] : [1, x]);
        AssertAllDiffer(() =>
        [
            Of(Learner.KtdV(Own(false), Options), probes), Of(Learner.KtdV(Own(true), Options), probes),
            Of(Learner.KtdQ(Own(false).PerAction([0]), Options), probes), Of(Learner.KtdQ(Own(true).PerAction([0]), Options), probes),
            Of(Learner.KtdV(Model.FromFunction<double>([0], (theta, x) => theta[0] * x), Options), probes),
            Of(Learner.KtdV(Model.FromFunction<double>([0], (theta, x) => theta[0] / x), Options), probes),
        ]);

        var failure = Assert.Throws<KtdException>(() => Learner.KtdV(Own(false), Options).Checkpointer(new() { Probes = [2] }));
        Assert.Equal("Probe 0, of type Int32, is an observation of none of the models.", failure.Message);
    }

    [Fact]
    public void Target_policies_are_told_apart()
    {
        var probes = new CheckpointOptions { Probes = [0] };
        var table = Features.Tabular(1).PerAction(['a', 'b']);
        static TargetPolicy<int, char> Rule(char action) => TargetPolicy.Deterministic((int _) => action);
        AssertAllDiffer(() =>
        [
            Of(Learner.LstdSarsa(table, LeastSquares), probes), Of(Learner.FixedPointQ(table, Options), probes),
            .. "ab".Select(action => Of(Learner.LstdQ(table, Rule(action), LeastSquares), probes)),
            .. "ab".Select(action => Of(Learner.FixedPointQ(table, Rule(action), Options), probes)),
            .. "ab".Select(action => Of(Learner.LstdQ(table, TargetPolicy.Always<int, char>(action), LeastSquares))),
            .. "ab".Select(action => Of(Learner.LstdQ(table, TargetPolicy.Table([(0, action, 1.0)]), LeastSquares))),
        ]);
    }

    [Fact]
    public void The_culture_makes_no_difference()
    {
        static byte[] Saved() => Of(Features.Tabular([new Hidden(0.5)])).Bytes;
        var expected = Saved();
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            Assert.Equal(expected, Saved());
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Fact]
    public void The_committed_checkpoint_loads_and_is_written_again()
    {
        var learner = Learner.XktdV(Features.Tabular(["trial", "paid"]), new() { Discount = 1, PriorVariance = 3 });
        var age = Reducer.Create(0, (int months, (string Key, string Plan, double Bill) _) => months + 1);
        var count = Reducer.Create(0L, (long seen, (string Key, string Plan, double Bill) _) => seen + 1);
        var live = learner.WithDiagnostics()
            .InterleaveSteps(input => input.Key, age, (_, input) => new TimeStep<string>(input.Plan, input.Bill))
            .Zip(count.ByKey(input => input.Plan))
            .SkipBad();
        (string, string, double)[] events = [("a", "trial", 0), ("b", "gold", 0), ("a", "paid", 8), ("a", "paid", 8), ("a", "trial", 1)];

        // It was saved after the first four events.
        var bytes = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "learners", "checkpoint.v1.snapshot"));
        var loaded = live.Checkpointer().Load(bytes);
        Assert.Equal(bytes, live.Checkpointer().Save(loaded));
        Assert.Equal((1, 2, 3), (loaded.Skipped, loaded.State.Second["paid"], live.StateOf(age, loaded, "a")));
        Assert.Equal(live.ValueOf(live.Fold(events), "paid"), live.ValueOf(live.Step(loaded, events[4]), "paid"), 1e-12);
    }

    private static (byte[] Bytes, Func<byte[], object> Load) Of<TObservation>(Model<TObservation> model) =>
        Of(Learner.KtdV(model, Options));

    private static (byte[] Bytes, Func<byte[], object> Load) Of<TState, TInput>(
        Reducer<TState, TInput> reducer, CheckpointOptions? options = null)
    {
        var checkpointer = reducer.Checkpointer(options);
        return (checkpointer.Save(reducer.Initial), bytes => checkpointer.Load(bytes)!);
    }

    private static void AssertAllDiffer(Func<(byte[] Bytes, Func<byte[], object> Load)[]> make)
    {
        var loaders = make();
        foreach (var (saver, (bytes, _)) in make().Index())
        {
            var accepting = Enumerable.Range(0, loaders.Length).Where(i => Record.Exception(() => loaders[i].Load(bytes)) is null);
            Assert.Equal([saver], accepting);
        }
    }

    /// <summary>JSON cannot see its number, and its text depends on the culture.</summary>
    private readonly struct Hidden(double number)
    {
        public override string ToString() => $"{number}";
    }
}
