using Ktd.Functional.Environments;
using Ktd.Functional.Tests.Core;
using Event = (char Key, string State, double Reward, Ktd.Functional.Ending Ending);

namespace Ktd.Functional.Tests.Learners;

public class InterleavingTests
{
    private const Ending Goes = Ending.Continuing;

    private static readonly Features<string> Plans = Features.Tabular(["trial", "basic", "pro"]);
    private static readonly KalmanLearner<string> Xktd = Learner.XktdV(Plans, new() { Discount = 0.9, PriorVariance = 100 });

    private static readonly Event[] Events =
    [
        ('a', "trial", 0, Goes), ('b', "trial", 1, Goes), ('a', "basic", 12, Goes), ('c', "pro", 30, Ending.Terminated),
        ('b', "pro", 31, Goes), ('a', "pro", 32, Ending.Terminated), ('b', "basic", 0, Ending.Truncated), ('a', "trial", 2, Goes),
        ('d', "basic", 0, Ending.Truncated), ('a', "basic", 13, Goes),
    ];

    [Fact]
    public void Mixed_customers_are_valued_as_if_each_had_come_alone()
    {
        var business = new Subscription();
        var learner = Learner.XktdV(business.Features, new() { Discount = 0.99, PriorVariance = 1e8 });
        var customers = Enumerable.Range(0, 3000).Select(id => business.Transitions(RandomSource.FromSeed(id), 1).ToArray()).ToArray();
        var events = customers
            .SelectMany((months, id) => months.Select((step, age) => (Id: id, Month: (id / 100) + age, Step: step)))
            .OrderBy(input => input.Month).ToArray();

        var live = learner.Interleave(((int Id, int, Transition<Customer> Step) input) => input.Id, input => input.Step);
        var state = live.Fold(events);
        Close.To(learner.Fold(customers.SelectMany(months => months)).Belief.Mean, state.State.Belief.Mean, 1e-8);
        Assert.Equal((events.Length, 0, 0), (state.Inputs, state.OpenEpisodes, state.Unjoined));

        var pro = new Customer("pro", 5);
        var truth = business.Values(0.99)[pro];
        var (naive, diagnostics) = learner.WithDiagnostics().Fold(events.Select(input => input.Step));
        Assert.InRange(live.ValueOf(state, pro) / truth, 0.8, 1.2);
        Assert.InRange(learner.Value(naive, pro) / truth, 0, 0.5);

        var breaks = Enumerable.Range(1, events.Length - 1)
            .Count(i => !events[i - 1].Step.EndsEpisode && events[i - 1].Step.NextState != events[i].Step.State);
        Assert.Equal(breaks, diagnostics.Unjoined);
    }

    [Fact]
    public void Steps_pair_up_within_their_keys()
    {
        var ordered = Events.GroupBy(input => input.Key).SelectMany(own => own.Select(StepOf).ToTransitions());
        var state = Live().Fold(Events);
        AssertSame(Xktd.Fold(ordered), state.State);
        Assert.Equal((10, 1, 0), (state.Inputs, state.OpenEpisodes, state.Expired));
    }

    [Fact]
    public void An_episode_expires_exactly_when_it_has_been_idle_for_the_limit()
    {
        Event[] events =
        [
            ('a', "trial", 0, Goes), ('a', "basic", 12, Goes), ('b', "pro", 30, Goes), ('c', "pro", 30, Goes),
            ('a', "pro", 50, Ending.Terminated),
        ];
        Transition<string> first = new("trial", 0, "basic"), last = new("pro", 50, "pro", Ending.Terminated);
        AssertSame(Xktd.Fold([first, new("basic", 12, "pro"), last]), Live(maxIdle: 3).Fold(events).State);
        AssertSame(Xktd.Fold([first with { Ending = Ending.Truncated }, last]), Live(maxIdle: 2).Fold(events).State);
        Assert.Equal([0, 0, 0, 1, 2], Live(maxIdle: 2).Scan(events).Select(state => state.Expired));
    }

    [Fact]
    public void Keys_that_never_end_take_bounded_memory()
    {
        var state = Live(maxIdle: 50).Fold(Enumerable.Range(0, 5000).Select(Event (i) => ((char)i, "trial", 0, Goes)));
        Assert.Equal((50, 4950), (state.OpenEpisodes, state.Expired));
    }

    [Theory]
    [InlineData("gold", 1, Goes)]
    [InlineData("pro", double.NaN, Goes)]
    [InlineData("pro", double.NaN, Ending.Terminated)]
    [InlineData("pro", 1, (Ending)7)]
    public void A_bad_step_is_refused_at_its_own_index_and_changes_nothing(string plan, double reward, Ending ending)
    {
        foreach (var key in "az")
        {
            var failure = Assert.Throws<FoldException<Interleaved<char, KalmanState>>>(
                () => Live().Fold([.. Events[..3], (key, plan, reward, ending)]));
            Assert.Equal((3, Live().Fold(Events[..3])), (failure.Index, failure.LastState));
        }
    }

    [Fact]
    public void Skipping_a_bad_step_truncates_only_its_own_episode()
    {
        Event[] events = [.. Events[..3], ('a', "gold", 0, Goes), .. Events[4..7]];
        var tolerant = Live().SkipBad().Fold(events);
        Transition<string>[] expected =
        [
            new("trial", 0, "basic", Ending.Truncated), new("pro", 32, "pro", Ending.Terminated),
            new("trial", 1, "pro"), new("pro", 31, "basic", Ending.Truncated),
        ];
        AssertSame(Xktd.Fold(expected), tolerant.State.State);

        var parsing = Live().Adapt((Event input) => input.State == "gold" ? throw new KtdException(ErrorKind.InvalidInput, "?") : input);
        Assert.Equal(Live().Fold(events.Where(input => input.State != "gold")), parsing.SkipBad().Fold(events).State);
    }

    [Fact]
    public void A_step_sees_its_own_episodes_memory_without_its_own_reward()
    {
        var spent = Reducer.Create(0.0, (double sum, Event input) => sum + input.Reward);
        var learner = Learner.XktdV(Features.Polynomial(1, 1), new() { Discount = 0.9 });
        var live = learner.InterleaveSteps(input => input.Key, spent, (past, input) =>
            new TimeStep<double[]>([past], input.Reward, input.Ending));
        TimeStep<double[]>[] expected =
        [
            new([0], 0), new([0], 12), new([12], 32, Ending.Terminated), new([0], 30, Ending.Terminated),
            new([0], 1), new([1], 31), new([32], 0, Ending.Truncated), new([0], 2), new([2], 13),
        ];
        var state = live.Fold(Events);
        AssertSame(learner.Fold(expected.ToTransitions()), state.State);
        Assert.Equal((15, 0), (live.StateOf(spent, state, 'a'), live.StateOf(spent, state, 'b')));
    }

    [Fact]
    public void A_lost_transition_is_counted()
    {
        (char Key, Transition<string> Step)[] events =
            [('a', new("trial", 0, "basic")), ('b', new("trial", 0, "pro")), ('a', new("pro", 1, "pro")), ('b', new("pro", 1, "pro"))];
        var live = Xktd.WithDiagnostics().Interleave(((char Key, Transition<string> Step) input) => input.Key, input => input.Step);
        var state = live.Fold(events);
        Assert.Equal((1, 4, 0), (state.Unjoined, state.State.Diagnostics.Count, state.State.Diagnostics.Unjoined));
    }

    [Fact]
    public void One_episode_at_a_time_gives_the_learners_own_results()
    {
        var log = Core.Sample.Values(3, 60);
        var network = Learner.KtdV(Model.Perceptron(3, [2], seed: 1), Core.Sample.Options);
        var fixedPoint = Learner.FixedPointV(Features.Raw(3), Core.Sample.Options);
        var td = Learner.Td(Features.Raw(3), new() { Discount = 0.9, LearningRate = LearningRate.Constant(0.1) }, 0.7);
        Assert.Equal(network.Fold(log), Alone(network));
        Assert.Equal(fixedPoint.Fold(log), Alone(fixedPoint));
        Assert.Equal(td.EndEpisode(td.Fold(log)), Alone(td));

        var diagnosed = Learner.XktdV(Features.Raw(3), Core.Sample.Options, 0.7).WithDiagnostics();
        Assert.Equal(diagnosed.Fold(log).Diagnostics.LogLikelihood, Alone(diagnosed).Diagnostics.LogLikelihood, 1e-9);

        TState Alone<TState>(Reducer<TState, Transition<double[]>> learner) =>
            learner.Interleave((Transition<double[]> _) => 0, step => step).Fold(log).State;
    }

    [Fact]
    public void A_trained_learner_goes_on_live()
    {
        Transition<string>[] history = [new("trial", 0, "pro"), new("pro", 30, "basic")];
        var live = Xktd.Resume(Xktd.Fold(history)).InterleaveSteps((Event input) => input.Key, StepOf);
        var expected = Xktd.Fold([history[0], history[1] with { Ending = Ending.Truncated }, new("trial", 0, "basic")]);
        AssertSame(expected, live.Fold(Events[..3]).State);
    }

    [Fact]
    public void A_learner_whose_memory_cannot_be_kept_apart_is_refused()
    {
        static string Refusal<TState>(Reducer<TState, Transition<double[]>> learner, int maxIdle = 1) =>
            Assert.Throws<KtdException>(() => learner.Interleave((Transition<double[]> _) => 0, step => step, maxIdle)).Message;

        var linear = Learner.XktdV(Features.Raw(2), Core.Sample.Options);
        Assert.Contains("linear features", Refusal(Learner.XktdV(Model.Perceptron(2, [2], seed: 1), Core.Sample.Options)));
        Assert.Contains("Interleave first", Refusal(linear.SkipBad()));
        Assert.Contains("at least 1", Refusal(linear, maxIdle: 0));
    }

    private static TimeStep<string> StepOf(Event input) => new(input.State, input.Reward, input.Ending);

    private static Reducer<Interleaved<char, KalmanState>, Event> Live(int maxIdle = 100) =>
        Xktd.InterleaveSteps((Event input) => input.Key, StepOf, maxIdle);

    private static void AssertSame(KalmanState expected, KalmanState actual)
    {
        Assert.Equal(expected.Steps, actual.Steps);
        Close.To(expected.Belief.Mean, actual.Belief.Mean, 1e-10);
        Close.To(expected.Belief.Covariance().Cast<double>(), actual.Belief.Covariance().Cast<double>(), 1e-10);
    }
}
