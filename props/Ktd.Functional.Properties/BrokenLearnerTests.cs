using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using FsCheck;
using FsCheck.Fluent;
using static Ktd.Functional.Properties.Samples;
using Step = Ktd.Functional.Transition<double[]>;

namespace Ktd.Functional.Properties;

/// <summary>A law that cannot fail proves nothing, so each one meets a fault that it must catch, whatever the seed.</summary>
public class BrokenLearnerTests
{
    private static readonly Features<double[]> Raw = Features.Raw(2);
    private static readonly Arbitrary<Step[]> Logs = Generate.Logs(Generate.Vectors(2));

    [Fact]
    public void The_learner_that_the_others_are_broken_from_is_sound() =>
        Law.Verify(
        [
            KalmanLaws.Theorem2(Raw, options => Assembled(options), Logs),
            KalmanLaws.Theorem3(Raw, options => Assembled(options, coloured: true), Logs),
            .. KalmanLaws.All(Assembled(Options, coloured: true), Logs),
        ]);

    [Fact]
    public void A_wrong_sign_in_the_gain_shows_in_one_transition()
    {
        static Reducer<KalmanState, Step> Broken(KtdOptions options) => After(Assembled(options), (before, after) =>
        {
            var correction = after.Belief.MeanVector() - before.Belief.MeanVector();
            return new((before.Belief.MeanVector() - correction).ToBelief(after.Belief.CovarianceMatrix()));
        });

        AssertCaught(KalmanLaws.Theorem2(Raw, Broken, Logs), transitions: 1, "mean of parameter");
        AssertCaught(KalmanLaws.Agree(Broken(Options), Learner.KtdV(Raw, Options), Logs), transitions: 1, "mean of parameter");
    }

    [Fact]
    public void A_missed_episode_reset_shows_in_two_transitions()
    {
        static Reducer<KalmanState, Step> Broken(KtdOptions options) =>
            Learner.XktdV(Raw, options).Adapt((Step step) =>
                step.Ending == Ending.Truncated ? step with { Ending = Ending.Continuing } : step);

        AssertCaught(KalmanLaws.Theorem3(Raw, Broken, Logs), transitions: 2, "should be");
        AssertCaught(KalmanLaws.IgnoresEpisodeOrder(Broken(Options), Logs), transitions: 2, "should be");
        AssertCaught(ReducerLaws.ForgetsEndedEpisodes(Broken(Options), Logs), transitions: 1, "The episode is over");
    }

    [Fact]
    public void A_mutated_input_shows_in_one_transition()
    {
        var broken = Learner.KtdV(Raw, Options).Adapt((Step step) =>
        {
            step.State[0] += 1;
            return step;
        });
        AssertCaught(ReducerLaws.StepIsPure(broken, Logs), transitions: 1, "was itself changed");
    }

    [Fact]
    public void A_mutated_state_shows_in_one_transition()
    {
        var broken = Reducer.Create(new List<double>(), (List<double> rewards, Step step) =>
        {
            rewards.Add(step.Reward);
            return rewards;
        });
        AssertCaught(ReducerLaws.StepIsPure(broken, Logs), transitions: 1, "changed the state");
    }

    [Fact]
    public void Hidden_state_breaks_the_laws_of_folds_snapshots_and_every_combinator()
    {
        var calls = 0;
        var broken = Learner.KtdV(Raw, Options).Adapt((Step step) => step with { Reward = calls++ });
        AssertBroken(ReducerLaws.StepIsPure(broken, Logs), "another result the second time");
        AssertBroken(ReducerLaws.FoldEqualsSteps(broken, Logs), "differs from repeated steps");
        AssertBroken(ReducerLaws.ResumesFromSnapshot(broken, Logs), "gives another state");
        AssertBroken(ReducerLaws.ResumesFromCheckpoint(broken, Logs), "gives another state");
        Assert.All(ReducerLaws.Combinators(broken, Logs), law => AssertBroken(law, "end in different states"));
    }

    [Fact]
    public void A_state_without_equality_is_compared_field_by_field() =>
        Law.Verify(ReducerLaws.All(Reducer.Create(new double[1], (double[] sum, Step step) => [sum[0] + step.Reward]), Logs), trials: 20);

    [Fact]
    public void Process_noise_breaks_the_laws_that_rule_it_out()
    {
        var drifting = Learner.KtdV(Raw, Options with { ProcessNoise = ProcessNoise.Proportional(1e-4) });
        AssertCaught(KalmanLaws.NeverGrows(drifting, Logs), transitions: 1, "grew");
        AssertCaught(KalmanLaws.IgnoresTransitionOrder(drifting, Logs), transitions: 2, "should be");
        AssertBroken(InterleavingLaws.EqualsOrderedFold(drifting, Logs), "should be");
    }

    [Fact]
    public void Each_theorem_refuses_the_other_learner()
    {
        AssertCaught(KalmanLaws.Theorem2(Raw, options => Learner.XktdV(Raw, options), Logs), transitions: 2, "should be");
        AssertCaught(KalmanLaws.Theorem3(Raw, options => Learner.KtdV(Raw, options), Logs), transitions: 2, "should be");
    }

    [Fact]
    public void A_covariance_that_is_not_positive_definite_shows_in_one_transition()
    {
        // No factory makes such a belief, so it is written into the snapshot of a learner that keeps P itself.
        const int OffDiagonal = 20 + sizeof(int) + (4 * sizeof(double)) + sizeof(bool) + sizeof(double);
        var learner = Learner.KtdV(Raw, Options with { ProcessNoise = ProcessNoise.Additive(0.1) });
        var bytes = Snapshot.Save(learner.Initial);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(OffDiagonal), 2 * Options.PriorVariance);
        SHA256.HashData(bytes.AsSpan(..^SHA256.HashSizeInBytes), bytes.AsSpan(^SHA256.HashSizeInBytes..));
        var indefinite = Snapshot.Load<KalmanState>(bytes);
        Assert.True(indefinite.Belief.CovarianceMatrix().Determinant() < 0);

        var broken = Reducer.Create(learner.Initial, (KalmanState _, Step _) => indefinite);
        AssertCaught(KalmanLaws.StaysPositiveDefinite(broken, Logs), transitions: 1, "positive definite");
    }

    [Fact]
    public void An_exception_is_a_violation()
    {
        var throwing = Reducer.Create(0, int (int _, Step _) => throw new InvalidOperationException("why"));
        Assert.Equal("It threw InvalidOperationException: why", ReducerLaws.StepIsPure(throwing, Logs).Check()?.Reason);
    }

    [Fact]
    public void A_summary_of_another_learner_is_caught()
    {
        var learner = Learner.XktdV(Raw, Options);
        var other = Learner.XktdV(Raw, Options with { PriorVariance = Options.PriorVariance * (1 + 1e-6) });
        AssertBroken(SummaryLaws.EqualsFilter(learner, other.Summariser(), Logs), "should be");
        AssertBroken(SummaryLaws.StatesMerge(learner, other.Summariser(), Logs), "should be");
    }

    [Fact]
    public void Shards_with_an_unfinished_episode_do_not_equal_the_whole()
    {
        // In a shard, the unfinished episode runs on into whichever follows it.
        var summariser = Learner.XktdV(Raw, Options).Summariser();
        var unfinished = Arb.From(Logs.Generator.Select(Step[] (log) => [.. log, log[0] with { Ending = Ending.Continuing }]));
        AssertBroken(SummaryLaws.ShardsEqualWhole(summariser, unfinished), "should be");
    }

    [Fact]
    public void A_model_with_a_memory_is_caught()
    {
        var calls = 0;
        AssertBroken(ModelLaws.IsPure(Model.FromFunction<double>([0], (_, _) => calls++), Generate.Numbers(0, 1)), "second call");
    }

    [Fact]
    public void A_batched_model_that_misreads_its_layout_is_caught()
    {
        var transposed = Model.Batched<double>([0, 0], (theta, x, values) =>
        {
            for (var k = 0; k < values.Length; k++)
            {
                values[k] = theta[2 * k] + (theta[(2 * k) + 1] * x);
            }
        });
        var laws = ModelLaws.All(transposed, Options, Generate.Numbers(0, 1));
        AssertBroken(laws.Single(law => law.Name == "KTD-V: Each step equals Algorithm 3 on full matrices"), "should be");
        Assert.NotEmpty(Assert.Throws<LawException>(() => Law.Verify(laws, trials: 10)).Violations);
    }

    [Fact]
    public void A_violation_reads_as_a_test_case()
    {
        var logs = Generate.Logs(Generate.Elements([0, 1]));
        var violation = Law.ForAll("No reward", logs, log => log.Any(step => step.Reward != 0) ? "There is one." : null).Check();
        Assert.Equal(
            "Broken law: No reward\nThere is one.\nCounterexample: [\n  { State = 0, Reward = 1, NextState = 0, Ending = Terminated }\n]",
            violation?.ToString());
    }

    /// <summary>The law's own comparison must fail. An exception would count as a violation of any law.</summary>
    private static Violation AssertBroken(Law law, string reason, int seed = 0)
    {
        var violation = law.Check(seed: seed);
        Assert.NotNull(violation);
        Assert.DoesNotContain("It threw", violation.Reason);
        Assert.Contains(reason, violation.Reason);
        return violation;
    }

    private static void AssertCaught(Law law, int transitions, string reason)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var violation = AssertBroken(law, reason, seed);
            var log = Assert.IsType<Step[]>(violation.Counterexample is ITuple tuple ? tuple[1] : violation.Counterexample);
            Assert.InRange(log.Length, 1, transitions);
        }
    }

    private static Reducer<KalmanState, Step> After(
        Reducer<KalmanState, Step> learner, Func<KalmanState, KalmanState, KalmanState> spoil) =>
        Reducer.Create(learner.Initial, (KalmanState state, Step step) => spoil(state, learner.Step(state, step)));

    private static Belief PriorOf(KtdOptions options) => options.Prior ?? Belief.Isotropic([0, 0], options.PriorVariance);

    private static Reducer<KalmanState, Step> Assembled(KtdOptions options, bool coloured = false) =>
        Reducer.Create(new KalmanState(PriorOf(options)), (KalmanState state, Step step) =>
        {
            var discount = step.Ending.Discount(options.Discount);
            var variance = step.NoiseVariance ?? options.NoiseVariance;
            var noise = coloured ? ObservationNoise.Coloured(variance, options.Discount, step.Ending) : ObservationNoise.White(variance);
            double[] h = [.. step.State.Select((x, i) => x - (discount * step.NextState[i]))];
            return new KalmanState(Kalman.Correct(state.Belief, h, step.Reward, noise).Belief, state.Steps + 1);
        });
}
