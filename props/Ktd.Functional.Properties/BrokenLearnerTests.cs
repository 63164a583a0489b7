using System.Runtime.CompilerServices;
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
            new((before.Belief.MeanVector() - (after.Belief.MeanVector() - before.Belief.MeanVector())).ToBelief(after.Belief.CovarianceMatrix())));

        AssertCaught(KalmanLaws.Theorem2(Raw, Broken, Logs), transitions: 1, "mean of parameter");
        AssertCaught(KalmanLaws.Agree(Broken(Options), Learner.KtdV(Raw, Options), Logs), transitions: 1, "mean of parameter");
    }

    [Fact]
    public void A_missed_episode_reset_shows_in_two_transitions()
    {
        static Reducer<KalmanState, Step> Broken(KtdOptions options) =>
            Learner.XktdV(Raw, options).Adapt((Step step) => step.Ending == Ending.Truncated ? step with { Ending = Ending.Continuing } : step);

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
        Assert.All(ReducerLaws.All(broken, Logs).Append(ReducerLaws.ResumesFromSnapshot(broken, Logs)), law => Assert.NotNull(law.Check()));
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
    }

    [Fact]
    public void Each_theorem_refuses_the_other_learner()
    {
        AssertCaught(KalmanLaws.Theorem2(Raw, options => Learner.XktdV(Raw, options), Logs), transitions: 2, "should be");
        AssertCaught(KalmanLaws.Theorem3(Raw, options => Learner.KtdV(Raw, options), Logs), transitions: 2, "should be");
    }

    [Fact]
    public void A_covariance_that_is_corrected_twice_is_no_longer_a_belief()
    {
        var broken = After(Assembled(Options), (before, after) =>
            new(after.Belief.MeanVector().ToBelief((2 * after.Belief.CovarianceMatrix()) - before.Belief.CovarianceMatrix())));
        AssertCaught(KalmanLaws.StaysPositiveDefinite(broken, Logs), transitions: 3, "It threw KtdException");
    }

    [Fact]
    public void A_summary_of_another_learner_is_caught()
    {
        var (learner, other) = (Learner.XktdV(Raw, Options), Learner.XktdV(Raw, Options with { PriorVariance = Options.PriorVariance * (1 + 1e-6) }));
        Assert.NotNull(SummaryLaws.EqualsFilter(learner, other.Summariser(), Logs).Check());
        Assert.NotNull(SummaryLaws.StatesMerge(learner, other.Summariser(), Logs).Check());
    }

    [Fact]
    public void Shards_with_an_unfinished_episode_do_not_equal_the_whole()
    {
        // In a shard, the unfinished episode runs on into whichever follows it.
        var summariser = Learner.XktdV(Raw, Options).Summariser();
        var unfinished = Arb.From(Logs.Generator.Select(Step[] (log) => [.. log, log[0] with { Ending = Ending.Continuing }]));
        Assert.NotNull(SummaryLaws.ShardsEqualWhole(summariser, unfinished).Check());
    }

    [Fact]
    public void A_model_with_a_memory_is_caught()
    {
        var calls = 0;
        Assert.Contains("second call", ModelLaws.IsPure(Model.FromFunction<double>([0], (_, _) => calls++), Generate.Numbers(0, 1)).Check()?.Reason);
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
        var failure = Assert.Throws<LawException>(() => Law.Verify(ModelLaws.All(transposed, Options, Generate.Numbers(0, 1)), trials: 10));
        Assert.Contains(failure.Violations, violation => violation.Law == "KTD-V: Each step equals Algorithm 3 on full matrices");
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

    private static void AssertCaught(Law law, int transitions, string reason)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var violation = law.Check(seed: seed);
            Assert.NotNull(violation);
            Assert.Contains(reason, violation.Reason);
            var log = Assert.IsType<Step[]>(violation.Counterexample is ITuple tuple ? tuple[1] : violation.Counterexample);
            Assert.InRange(log.Length, 1, transitions);
        }
    }

    private static Reducer<KalmanState, Step> After(Reducer<KalmanState, Step> learner, Func<KalmanState, KalmanState, KalmanState> spoil) =>
        Reducer.Create(learner.Initial, (KalmanState state, Step step) => spoil(state, learner.Step(state, step)));

    private static Reducer<KalmanState, Step> Assembled(KtdOptions options, bool coloured = false) =>
        Reducer.Create(new KalmanState(options.Prior ?? Belief.Isotropic([0, 0], options.PriorVariance)), (KalmanState state, Step step) =>
        {
            var (discount, variance) = (step.Ending.Discount(options.Discount), step.NoiseVariance ?? options.NoiseVariance);
            var noise = coloured ? ObservationNoise.Coloured(variance, options.Discount, step.Ending) : ObservationNoise.White(variance);
            double[] h = [.. step.State.Select((x, i) => x - (discount * step.NextState[i]))];
            return new KalmanState(Kalman.Correct(state.Belief, h, step.Reward, noise).Belief, state.Steps + 1);
        });
}
