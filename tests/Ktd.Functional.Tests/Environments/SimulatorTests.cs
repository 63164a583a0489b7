using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Environments;

public class SimulatorTests
{
    private static readonly RandomSource Seed = RandomSource.FromSeed(1);

    /// <summary>Counts up from 0, and terminates on reaching 3.</summary>
    private static readonly Simulator<int, int> Counter = Simulator.Create<int, int>(
        actions: [0, 1],
        start: random => (0, random),
        step: (state, action, random) => (new(action, state + 1, state == 2 ? Ending.Terminated : Ending.Continuing), random));

    [Theory]
    [InlineData(2, new[] { Ending.Continuing, Ending.Truncated })]
    [InlineData(3, new[] { Ending.Continuing, Ending.Continuing, Ending.Terminated })]
    [InlineData(null, new[] { Ending.Continuing, Ending.Continuing, Ending.Terminated })]
    public void The_cap_truncates_only_an_episode_that_would_go_on(int? maxSteps, Ending[] episode)
    {
        var passive = Simulator.Create(Counter.Start, (state, random) => Counter.Step(state, 0, random));
        Ending[] expected = [.. episode, .. episode];

        Assert.Equal(expected, Counter.Transitions(Seed, episodes: 2, maxSteps).Select(t => t.Ending));
        Assert.Equal(expected, passive.Transitions(Seed, episodes: 2, maxSteps).Select(t => t.Ending));
    }

    [Fact]
    public void A_stream_depends_on_its_seed_alone_and_a_longer_one_begins_with_the_shorter()
    {
        var grid = new SlipperyGrid();
        var five = grid.Transitions(Seed, episodes: 5).ToList();

        Assert.Equal(five, grid.Transitions(Seed).Take(five.Count));
        Assert.NotEqual(five, grid.Transitions(RandomSource.FromSeed(2), episodes: 5));
        Assert.Empty(grid.Transitions(Seed, episodes: 0));
    }

    [Fact]
    public void The_next_action_is_the_one_then_taken_and_only_termination_has_none()
    {
        var grid = new SlipperyGrid();
        var learner = Learner.KtdSarsa(grid.Features, new() { Discount = 0.9 });
        var turns = grid.Learn(learner, Policy.EpsilonGreedy(learner, 0.3), Seed, episodes: 40, maxSteps: 6);
        var log = turns.Select(turn => turn.Transition).ToList();

        Assert.Equal(3, log.DistinctBy(t => t.Ending).Count());
        Assert.All(log, t => Assert.Equal(t.Ending != Ending.Terminated, t.HasNextAction));
        Assert.All(
            Enumerable.Range(1, log.Count - 1).Where(i => !log[i - 1].EndsEpisode),
            i => Assert.Equal((log[i - 1].NextState, log[i - 1].NextAction), (log[i].State, log[i].Action)));
    }

    [Fact]
    public void The_online_loop_learns_what_a_fold_of_its_log_does_and_can_be_run_again()
    {
        var pendulum = new Pendulum();
        var learner = Learner.KtdQ(pendulum.Features, new() { Discount = 0.95 });
        var turns = pendulum.Learn(learner, Policy.Thompson(learner), RandomSource.FromSeed(1), episodes: 25, maxSteps: 200);
        var trained = turns.Last().State;

        Assert.Equal(learner.Fold(turns.Select(turn => turn.Transition)), trained);
        Assert.Equal(trained, turns.Last().State);
    }

    [Fact]
    public void The_policy_sees_every_step_but_the_one_that_carries_its_choice()
    {
        var steps = Reducer.Create<int, Transition<int, int>>(0, (count, _) => count + 1);
        var tellsWhatItSaw = Policy.Create((int count, int _, RandomSource random) => (count, random));

        Assert.Equal([0, 0, 1, 3, 3, 4], Counter.Learn(steps, tellsWhatItSaw, Seed).Take(6).Select(turn => turn.Transition.Action));
    }

    [Fact]
    public void A_simulator_can_be_made_from_two_functions()
    {
        var machine = Simulator.Create<int>(
            start: random => (0, random),
            step: (wear, random) =>
            {
                var (draw, next) = random.NextDouble();
                var ending = draw < 0.25 * (wear + 1) ? Ending.Terminated : Ending.Continuing;
                return (new(Reward: 1, NextState: wear + 1, ending), next);
            });
        var learner = Learner.XktdV(Features.Tabular(4), new() { Discount = 1 });
        var state = learner.Fold(machine.Transitions(RandomSource.FromSeed(1), episodes: 10_000));

        Assert.Equal(1 + 0.75 + (0.75 * 0.5) + (0.75 * 0.5 * 0.25), learner.Value(state, 0), 0.04);
    }

    [Fact]
    public void Bad_settings_are_refused_before_anything_is_read()
    {
        (Action Attempt, string Named)[] cases =
        [
            (() => Counter.Transitions(Seed, episodes: -1), "number of episodes"),
            (() => new BoyanChain().Transitions(Seed, maxSteps: 0), "limit on an episode's steps"),
            (() => Simulator.Create<int, int>([], Counter.Start, Counter.Step), "number of actions"),
            (() => _ = new BoyanChain(double.NaN), "reward scale"),
            (() => _ = new SlipperyGrid(slip: 1.5), "slipping"),
            (() => _ = new SlipperyGrid(["..", "G"]), "equal length"),
            (() => _ = new SlipperyGrid([".?"]), "made of"),
            (() => _ = new SlipperyGrid([]), "at least one"),
            (() => new SlipperyGrid().OptimalValues(1), "discount"),
            (() => new Subscription().Values(1.1), "discount"),
            (() => new Subscription().History(Seed, customers: 5, months: 0), "number of months"),
        ];
        Assert.All(cases, bad => AssertFails(ErrorKind.InvalidSetting, bad));
    }

    [Fact]
    public void A_state_or_action_that_does_not_exist_is_refused()
    {
        (Action Attempt, string Named)[] cases =
        [
            (() => new BoyanChain().Step(0, Seed), "from 1 to 12"),
            (() => new TsitsiklisChain().Step(0, Seed), "1, 2 or 3"),
            (() => new Pendulum().Step([0, double.NaN], 0, Seed), "two finite"),
            (() => new MountainCar().Step([0, 0], 2, Seed), "-1, 0 or 1"),
            (() => new Maze().Step([0, 0], (Direction)7, Seed), "direction 7"),
            (() => new SlipperyGrid().Step(4, Direction.Up, Seed), "open cell"),
            (() => new SlipperyGrid().Values((_, _) => 0.5, 0.9), "add up to 1"),
            (() => new Subscription().Step(new("gold", 1), Seed), "gold"),
        ];
        Assert.All(cases, bad => AssertFails(ErrorKind.InvalidInput, bad));
    }

    private static void AssertFails(ErrorKind kind, (Action Attempt, string Named) bad)
    {
        var failure = Assert.Throws<KtdException>(bad.Attempt);
        Assert.Equal(kind, failure.Kind);
        Assert.Contains(bad.Named, failure.Message);
    }
}
