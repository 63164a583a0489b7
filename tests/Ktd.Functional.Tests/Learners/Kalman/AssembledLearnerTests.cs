namespace Ktd.Functional.Tests.Learners;

using Ktd.Functional.Tests.Core;

public class AssembledLearnerTests
{
    private static readonly KtdOptions Options = Sample.Options with { ProcessNoise = ProcessNoise.Proportional(0.01) };
    private static readonly Model<double[]> Network = Model.Perceptron(3, [2], seed: 1);
    private static readonly KalmanLearner<double[]> Named = Learner.XktdV(Network, Options);
    private static readonly KalmanLearner<double[]> Assembled = Learner.FromSteps(Network, Options, (b, step) => Xktd(Network, b, step));

    // It stops in mid-episode, so that a replay goes wrong unless the episode is ended.
    private static readonly Transition<double[]>[] Log = Sample.Values(3, 12, firstEnding: 12);

    [Fact]
    public void Under_replay_it_equals_the_named_learner()
    {
        var expected = Named.Replay(3).Fold([Log]);
        var actual = Assembled.Replay(3).Fold([Log]);
        Close.To(expected.Belief, actual.Belief, 1e-10);
        Assert.Equal(36, actual.Steps);

        var bare = Reducer.Create(Named.Initial.Belief, (Belief belief, Transition<double[]> step) => Xktd(Network, belief, step).Belief);
        Assert.Equal(actual.Belief, bare.Replay(3).Fold([Log]));
        Assert.NotEqual(actual.Belief.Mean[0], Assembled.Fold([.. Log, .. Log, .. Log]).Belief.Mean[0], 1e-4);
    }

    [Fact]
    public void It_reports_diagnostics_and_resumes_from_a_snapshot()
    {
        var (state, diagnostics) = Assembled.WithDiagnostics().Fold(Log);
        Assert.Equal(Log.Length, diagnostics.Count);
        Assert.Equal(Named.WithDiagnostics().Fold(Log).Diagnostics.LogLikelihood, diagnostics.LogLikelihood, 1e-9);

        var loaded = Snapshot.Load<KalmanState>(Snapshot.Save(Assembled.Fold(Log[..5])));
        Assert.Equal(state, Assembled.Resume(loaded).Fold(Log[5..]));
    }

    [Fact]
    public void It_drives_the_policies_as_the_named_learner_does()
    {
        var model = Features.Raw(3).PerAction([0, 1, 2]);
        var assembled = Learner.FromSteps(model, Options, (belief, step) => Xktd(model.Pairs, belief, step.OverPairs()));

        static IEnumerable<int> Choices(KalmanLearner<double[], int> learner)
        {
            var state = learner.Fold(Sample.Actions(3, 20));
            var optimistic = Policy.Optimistic(learner, 2);
            var policies = new[] { Policy.Thompson(learner), Policy.Active(learner), optimistic, Policy.Greedy(learner) };
            return
                from policy in policies
                from seed in Enumerable.Range(0, 12)
                select policy.Choose(state, Log[seed].State, RandomSource.FromSeed(seed)).Action;
        }

        Assert.Equal(Choices(Learner.XktdSarsa(model, Options)), Choices(assembled));
    }

    [Fact]
    public void A_belief_that_the_step_keeps_is_never_overwritten()
    {
        var seen = new List<(Belief Belief, double Mean)>();
        Learner.FromSteps(Network, Options, (belief, step) =>
        {
            seen.Add((belief, belief.Mean[0]));
            return Xktd(Network, belief, step);
        }).Fold(Log);
        Assert.Equal(seen.Select(entry => entry.Mean), seen.Select(entry => entry.Belief.Mean[0]));
    }

    [Fact]
    public void A_wrong_result_and_a_summary_are_refused()
    {
        var features = Features.Raw(3);
        string Refusal(Belief belief, Innovation innovation) =>
            Assert.ThrowsAny<KtdException>(() => Learner.FromSteps(features, Options, (_, _) => (belief, innovation)).Fold(Log)).Message;

        Assert.Contains("has dimension 1, but 3", Refusal(Belief.Isotropic([0], 1), new(0, 1)), StringComparison.Ordinal);
        Assert.Contains("variance of the innovation", Refusal(Belief.Isotropic([0, 0, 0], 1), default), StringComparison.Ordinal);

        var still = Learner.FromSteps(features, Sample.Options, (belief, step) => Xktd(features, belief, step));
        Assert.Contains("step of your own", Assert.Throws<KtdException>(() => still.Summariser()).Message, StringComparison.Ordinal);
    }

    private static (Belief Belief, Innovation Innovation) Xktd<TNode>(Model<TNode> model, Belief belief, Transition<TNode> step)
    {
        double Reward(ReadOnlySpan<double> theta) =>
            model.Evaluate(theta, step.State) - (step.Ending.Discount(0.9) * model.Evaluate(theta, step.NextState));

        var points = Kalman.SigmaPoints(Kalman.Predict(belief, Options.ProcessNoise), Options.Transform, coloured: true);
        return Kalman.Correct(points, Reward, step.Reward, ObservationNoise.Coloured(0.5, 0.9, step.Ending));
    }
}
