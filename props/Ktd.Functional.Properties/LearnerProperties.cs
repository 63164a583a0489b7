using System.Reflection;
using System.Runtime.CompilerServices;
using FsCheck;
using static Ktd.Functional.Properties.Samples;

namespace Ktd.Functional.Properties;

/// <summary>Every learner that <see cref="Learner"/> makes obeys the laws of reducers, combinators, endings and snapshots.</summary>
[Trait("Category", "Widths")]
public class LearnerProperties
{
    private const int Size = 9;

    private static readonly Features<double[]> Values = Features.Raw(Size);
    private static readonly Model<double[]> Network = Model.Perceptron(Size, [1], seed: 1);
    private static readonly ActionFeatures<double[], string> Actions = Values.PerAction(["left", "right"]);
    private static readonly Arbitrary<Transition<double[]>[]> ValueLogs = Generate.Logs(Generate.Vectors(Size));
    private static readonly Arbitrary<Transition<double[], string>[]> ActionLogs = Generate.Logs(Generate.Vectors(Size), Actions);
    private static readonly KtdOptions Drifting = Options with { ProcessNoise = ProcessNoise.Proportional(0.01) };
    private static readonly KtdOptions Wandering = Options with { ProcessNoise = ProcessNoise.Additive(0.01) };
    private static readonly TdOptions Gradient = new() { Discount = 0.9, LearningRate = LearningRate.Decaying(0.05, 10) };
    private static readonly LstdOptions LeastSquares = new() { Discount = 0.9 };

    private static readonly Dictionary<string, Func<IEnumerable<Law>>> Suites = new()
    {
        [nameof(Learner.KtdV)] = () => [.. Filter(Learner.KtdV(Values, Drifting)), .. Filter(Learner.KtdV(Network, Drifting))],
        [nameof(Learner.XktdV)] = () =>
            [.. Filter(Learner.XktdV(Values, Drifting)), .. ReducerLaws.All(Learner.XktdV(Network, Drifting).WithDiagnostics(), ValueLogs)],
        [nameof(Learner.KtdSarsa)] = () => KalmanLaws.All(Learner.KtdSarsa(Actions, Drifting), ActionLogs),
        [nameof(Learner.XktdSarsa)] = () => KalmanLaws.All(Learner.XktdSarsa(Actions, Drifting, 0.5), ActionLogs),
        [nameof(Learner.KtdQ)] = () => KalmanLaws.All(Learner.KtdQ(Actions, Drifting), ActionLogs),
        [nameof(Learner.FixedPointV)] = () => Filter(Learner.FixedPointV(Values, Drifting)),
        [nameof(Learner.FixedPointQ)] = () => KalmanLaws.All(Learner.FixedPointQ(Actions, Wandering), ActionLogs),
        [nameof(Learner.Gptd)] = () =>
            [.. Filter(Learner.Gptd(Values, Options)), KalmanLaws.Theorem2(Values, options => Learner.Gptd(Values, options), ValueLogs)],
        [nameof(Learner.McGptd)] = () =>
        [
            .. Filter(Learner.McGptd(Values, Options)),
            KalmanLaws.Theorem3(Values, options => Learner.McGptd(Values, options), ValueLogs),
        ],
        [nameof(Learner.Td)] = () =>
            [.. Baseline(Learner.Td(Values, Gradient, 0.7), ValueLogs), .. Baseline(Learner.Td(Network, Gradient), ValueLogs)],
        [nameof(Learner.Sarsa)] = () => Baseline(Learner.Sarsa(Actions, Gradient, 0.7), ActionLogs),
        [nameof(Learner.QLearning)] = () => Baseline(Learner.QLearning(Actions, Gradient), ActionLogs),
        [nameof(Learner.ResidualGradient)] = () => Baseline(Learner.ResidualGradient(Network, Gradient), ValueLogs),
        [nameof(Learner.Lstd)] = () => Baseline(Learner.Lstd(Values, LeastSquares, 0.7), ValueLogs),
        [nameof(Learner.LstdSarsa)] = () => Baseline(Learner.LstdSarsa(Actions, LeastSquares), ActionLogs),
        [nameof(Learner.LstdQ)] = () =>
            Baseline(Learner.LstdQ(Actions, TargetPolicy.Always<double[], string>("left"), LeastSquares), ActionLogs),
        [nameof(Learner.FromSteps)] = () => Filter(Learner.FromSteps(Values, Options, ColouredStep)),
        [nameof(Learner.Lspi)] = () => Baseline(Learner.Lspi(Actions, LeastSquares), ActionLogs),
    };

    public static TheoryData<string> Names => [.. Suites.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_learner_obeys_the_laws(string name) => Law.Verify(Suites[name](), Trials());

    [Fact]
    public void A_summariser_obeys_the_laws_of_the_combinators() =>
        Law.Verify(Baseline(Learner.XktdV(Values, Options, 0.5).Summariser(), ValueLogs), Trials());

    [Fact]
    public void A_composition_obeys_the_laws_and_goes_on_from_its_checkpoint()
    {
        var fussy = Learner.XktdV(Values, Drifting).Adapt((Transition<double[]> step) => step.Reward > 3 ? step with { State = [] } : step);
        var composed = fussy.WithDiagnostics().Zip(Learner.Lstd(Values, LeastSquares, 0.7)).ByKey(step => step.Reward > 0).SkipBad();
        Law.Verify([.. ReducerLaws.All(composed, ValueLogs), ReducerLaws.ResumesFromCheckpoint(composed, ValueLogs)], Trials());
    }

    [Fact]
    public void No_learner_is_left_out()
    {
        var factories = typeof(Learner).GetMethods(BindingFlags.Public | BindingFlags.Static)
            .Where(method => !method.IsDefined(typeof(ExtensionAttribute)));
        Assert.Equal(factories.Select(method => method.Name).Distinct().Order(), Suites.Keys.Order());
    }

    private static (Belief, Innovation) ColouredStep(Belief belief, Transition<double[]> step)
    {
        var discount = step.Ending.Discount(Options.Discount);
        var next = discount > 0 ? step.NextState : new double[Size];
        double[] direction = [.. step.State.Zip(next, (here, there) => here - (discount * there))];
        var predicted = Kalman.Predict(belief, Drifting.ProcessNoise);
        return Kalman.Correct(predicted, direction, step.Reward, ObservationNoise.Coloured(1, Options.Discount, step.Ending));
    }

    private static IReadOnlyList<Law> Filter(KalmanLearner<double[]> learner) => KalmanLaws.All(learner, ValueLogs);

    private static Law[] Baseline<TState, TInput>(Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs)
        where TState : class, ISavable
        where TInput : ITransition =>
    [
        .. ReducerLaws.All(learner, logs),
        ReducerLaws.ForgetsEndedEpisodes(learner, logs),
        ReducerLaws.ResumesFromSnapshot(learner, logs),
        ReducerLaws.ResumesFromCheckpoint(learner, logs),
    ];
}
