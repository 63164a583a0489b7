using Ktd.Functional.Tests.Core;

namespace Ktd.Functional.Tests.Learners;

/// <summary>What every learner owes as a reducer, whatever its maths.</summary>
[Trait("Category", "Widths")]
public class BaselineReducerTests
{
    private static readonly TdOptions Td = new() { Discount = Logs.Discount, LearningRate = LearningRate.Decaying(0.1, 50) };
    private static readonly LstdOptions Lstd = new() { Discount = Logs.Discount };
    private static readonly KtdOptions Ktd = new() { Discount = Logs.Discount, ProcessNoise = ProcessNoise.Proportional(0.01) };
    private static readonly Model<double[]> Network = Model.Perceptron(3, [4], seed: 1);

    private static readonly Dictionary<string, IContract> Contracts = new()
    {
        ["td"] = Of(Learner.Td(Logs.Raw, Td)),
        ["td-lambda"] = Of(Learner.Td(Logs.Raw, Td, 0.8)),
        ["td-network"] = Of(Learner.Td(Network, Td, 0.8)),
        ["residual"] = Of(Learner.ResidualGradient(Logs.Raw, Td)),
        ["lstd"] = Of(Learner.Lstd(Logs.Raw, Lstd)),
        ["lstd-lambda"] = Of(Learner.Lstd(Logs.Raw, Lstd, 0.8)),
        ["fixed-point-v"] = Of(Learner.FixedPointV(Logs.Raw, Ktd)),
        ["sarsa"] = new Contract<TdState>(Learner.Sarsa(Logs.PerAction, Td, 0.8)),
        ["q-learning"] = new Contract<TdState>(Learner.QLearning(Logs.PerAction, Td)),
        ["q-learning-network"] = new Contract<TdState>(Learner.QLearning(Network.PerAction([0, 1]), Td)),
        ["lstd-sarsa"] = new Contract<LstdState>(Learner.LstdSarsa(Logs.PerAction, Lstd, 0.8)),
        ["fixed-point-q"] = new Contract<KalmanState>(Learner.FixedPointQ(Logs.PerAction, Ktd)),
    };

    private interface IContract
    {
        void FoldIsRepeatedStep();

        void GapIsTruncation();

        void SnapshotResumes();

        void BadTransitionLosesNothing();

        void FoldDoesNotAllocate();
    }

    public static TheoryData<string> Names => [.. Contracts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Fold_and_Scan_equal_repeated_Step_and_leave_earlier_states_alone(string name) => Contracts[name].FoldIsRepeatedStep();

    [Theory]
    [MemberData(nameof(Names))]
    public void EndEpisode_equals_a_truncation(string name) => Contracts[name].GapIsTruncation();

    [Theory]
    [MemberData(nameof(Names))]
    public void Learning_goes_on_from_a_snapshot_in_mid_episode(string name) => Contracts[name].SnapshotResumes();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_bad_transition_is_named_and_changes_nothing(string name) => Contracts[name].BadTransitionLosesNothing();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fold_allocates_nothing_for_each_transition(string name) => Contracts[name].FoldDoesNotAllocate();

    [Fact]
    public void A_self_loop_that_is_truncated_every_five_steps_is_worth_ten()
    {
        var (one, td) = (Features.Constant<int>(), Td with { LearningRate = LearningRate.Constant(0.1) });
        static Transition<int> StepAt(int i) => new(0, 1, 0, i % 5 == 0 ? Ending.Truncated : Ending.Continuing);
        var log = Enumerable.Range(1, 3000).Select(StepAt).ToArray();
        Assert.Equal(10, Learner.Td(one, td, 0.9).Fold(log).Parameters[0], 1e-6);
        Assert.Equal(10, Learner.ResidualGradient(one, td with { LearningRate = LearningRate.Constant(1) }).Fold(log).Parameters[0], 1e-6);
        Assert.Equal(10, Learner.Lstd(one, Lstd with { PriorVariance = 1e6 }, 0.9).Fold(log).Parameters[0], 1e-6);
        var forgetful = Learner.FixedPointV(one, Ktd with { ProcessNoise = ProcessNoise.Proportional(0.1) });
        Assert.Equal(10, forgetful.Fold(log).Belief.Mean[0], 1e-6);
    }

    private static Contract<TState> Of<TState>(ValueLearner<TState, double[]> learner)
        where TState : class, ISavable => new(learner.Adapt((Transition<double[], int> step) => step.WithoutActions()));

    private sealed class Contract<TState>(Reducer<TState, Transition<double[], int>> learner) : IContract
        where TState : class, ISavable
    {
        private readonly Transition<double[], int>[] log = Logs.WithActions(100);

        /// <summary>A number of transitions that stops three steps into an episode.</summary>
        private int Middle => Enumerable.Range(30, 60).First(count => log[(count - 3)..count].All(step => !step.EndsEpisode));

        public void FoldIsRepeatedStep()
        {
            List<TState> states = [learner.Initial];
            List<byte[]> bytes = [Snapshot.Save(learner.Initial)];
            foreach (var step in log)
            {
                states.Add(learner.Step(states[^1], step));
                bytes.Add(Snapshot.Save(states[^1]));
            }

            Assert.Equal(bytes[^1], Snapshot.Save(learner.Fold(log)));
            Assert.Equal(states[^100..], learner.Scan(log).ToList()[^100..]);
            Assert.Equal(bytes, states.Select(Snapshot.Save));
            Assert.Equal(states.Count, states.Distinct().Count());
        }

        public void GapIsTruncation()
        {
            var truncated = learner.Fold([.. log[..(Middle - 1)], log[Middle - 1] with { Ending = Ending.Truncated }]);
            Assert.Equal(truncated, learner.EndEpisode(learner.Fold(log[..Middle])));
        }

        public void SnapshotResumes()
        {
            var reloaded = Snapshot.Load<TState>(Snapshot.Save(learner.Fold(log[..Middle])));
            Assert.Equal(learner.Fold(log), learner.Resume(reloaded).Fold(log[Middle..]));
        }

        public void BadTransitionLosesNothing()
        {
            var good = log[Middle - 1];
            (Transition<double[], int> Step, ErrorKind Kind, string Names)[] faults =
            [
                (good with { Reward = double.NaN }, ErrorKind.NonFinite, "reward"),
                (good with { State = [1, double.PositiveInfinity, 1] }, ErrorKind.NonFinite, "Entry 1"),
                (good with { NextState = [1, 1, double.NaN] }, ErrorKind.NonFinite, "Entry 2"),
                (good with { State = [1] }, ErrorKind.WrongDimension, "dimension 1"),
                (good with { Ending = (Ending)7 }, ErrorKind.InvalidInput, "ending 7"),
            ];
            foreach (var (step, kind, names) in faults)
            {
                var failure = Assert.Throws<FoldException<TState>>(() => learner.Fold([.. log[..Middle], step]));
                Assert.Equal((Middle, kind, learner.Fold(log[..Middle])), (failure.Index, failure.Kind, failure.LastState));
                Assert.Contains(names, failure.Message, StringComparison.Ordinal);
                Assert.DoesNotContain("diverged", failure.Message, StringComparison.Ordinal);
            }
        }

        public void FoldDoesNotAllocate()
        {
            var many = Logs.WithActions(3000);
            learner.Fold(many);
            Assert.InRange(Allocation.Of(() => learner.Fold(many)), 0, many.Length);
        }
    }
}
