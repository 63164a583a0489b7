namespace Ktd.Functional.Tests.Data;

public sealed class MemoryTests
{
    private static readonly RecordLayout<Order, int> Orders = RecordLayout.Keyed((Order order) => order.Customer)
        .Time(order => order.Day).Reward(order => order.Amount).State("items", order => order.Items).Every(TimeLength.Of(1)).Until(12.0);

    [Fact]
    public void Running_means_weigh_each_value_by_its_age_and_pass_over_missing_ones()
    {
        double[] numbers = [3, double.NaN, -1, 4, double.NaN, 7];
        double[] rewards = [1, 5, 0, 2, 8];
        var memory = EpisodeMemory.Of(1, 3, 0.5);
        var past = memory.Fold(rewards.Select((reward, t) => new TimeStep<double[]>([numbers[t]], reward)));
        static double Mean(double[] values, double halfLife)
        {
            var seen = values.Select((value, t) => (Value: value, Weight: Math.Pow(2, t / halfLife))).Where(x => !double.IsNaN(x.Value));
            return seen.Sum(x => x.Value * x.Weight) / seen.Sum(x => x.Weight);
        }

        double[] expected = [7, 5, Mean(numbers, 0.5), Mean(rewards, 0.5), Mean(numbers, 3), Mean(rewards, 3)];
        Assert.Equal(expected, memory.Extend(past, [7]), (x, y) => Math.Abs(x - y) < 1e-12);
    }

    [Fact]
    public void A_period_knows_the_rate_and_recency_of_the_events_before_it()
    {
        var states = Steps(Orders.Log([new(1, 1, 10, 1), new(1, 4, 20, 1), new(1, 4, 10, 1)]), EpisodeMemory.OfEvents(1, 1));
        double Cell(int day, string name) => states[day - 2].State.Numbers[1 + Activity.Names(withAge: true).ToList().IndexOf(name)];

        Assert.Equal(30, states[4 - 2].Reward);
        Assert.Equal((Math.Log(3), 10, 0.5 / 7), (Cell(4, "log recency"), Cell(4, "mean reward"), Cell(4, "rate")));
        Assert.Equal((0, 20, 1.5 / 8), (Cell(5, "log recency"), Cell(5, "mean reward"), Cell(5, "rate")));
        Assert.Equal((30 / 2.0) + (10 / 16.0), states[5 - 2].State.Numbers[^2], 1e-12);
    }

    [Fact]
    public void No_event_enters_the_state_of_its_own_period_or_an_earlier_one()
    {
        var random = new Random(1);
        Order OrderOn(int day) => new(1, day, random.Next(9), random.Next(9));
        Order[] all = [OrderOn(1), .. Enumerable.Range(0, 14).Select(_ => OrderOn(random.Next(1, 13)))];
        var memory = EpisodeMemory.OfEvents(1, 1, 4);
        var whole = Steps(Orders.Log(all), memory);
        for (var day = 2; day <= 12; day++)
        {
            var otherwise = Steps(Orders.Log([.. all.Where(order => order.Day < day), new(1, day, 99, 99), new(0, 13, 5, 5)]), memory);
            Assert.Equal(whole[day - 2].State, otherwise[day - 2].State);
            Assert.NotEqual(whole[day - 2].NextState, otherwise[day - 2].NextState);
        }
    }

    [Fact]
    public void Rows_transitions_and_the_public_fold_give_the_same_states()
    {
        var memory = EpisodeMemory.Of(1, 2);
        TimeStep<double[]>[] rows = [new([1], 2), new([5], 3), new([2], 4, Ending.Terminated), new([9], 1), new([3], 0, Ending.Terminated)];
        var expected = rows.Select((row, t) => Observation.Of(memory.Extend(memory.Fold(rows[..t]), row.State))).ToList();

        Assert.Equal(expected, Steps(TransitionLog.Of(rows.ToTransitions()), memory).Select(step => step.State));
        Assert.Equal(expected, Steps(TransitionLog.Of(rows.ToTransitions().ToList()), memory).Select(step => step.State));
        Assert.Equal(Steps(TransitionLog.Of(rows.ToTransitions()), memory), Steps(TransitionLog.Of(rows.ToTransitions().ToList()), memory));
    }

    [Fact]
    public void A_transition_that_starts_elsewhere_has_no_past()
    {
        Transition<double[]>[] steps = [new([1], 1, [2]), new([2], 1, [3]), new([7], 1, [8])];
        Assert.Equal([0.0, 1, 0], Steps(TransitionLog.Of(steps), EpisodeMemory.Of(1, 2)).Select(step => step.State.Numbers[1]));
    }

    [Fact]
    public void A_live_learner_carries_the_memory_through_a_checkpoint()
    {
        static TimeStep<double[]> Read(Order order) =>
            new([order.Items], order.Amount, order.Day == 5 ? Ending.Terminated : Ending.Continuing);
        static Reducer<Interleaved<int, LstdState>, Order> Live(EpisodeMemory memory)
        {
            var learner = Learner.Lstd(Features.Raw(memory.Length), new() { Discount = 1 });
            return learner.InterleaveSteps(
                order => order.Customer,
                memory.Adapt<Order>(Read),
                (past, order) => Read(order) with { State = memory.Extend(past, [order.Items]) });
        }

        Order[] mixed = [.. Enumerable.Range(0, 18).Select(i => new Order(i % 3, i / 3, i % 4, i % 5))];
        var live = Live(EpisodeMemory.Of(1, 2));
        var saved = live.Checkpointer().Save(live.Fold(mixed[..8]));

        Assert.Equal(live.Fold(mixed), live.Resume(live.Checkpointer().Load(saved)).Fold(mixed[8..]));
        Assert.Contains("memory: 2", Assert.Throws<KtdException>(() => Live(EpisodeMemory.Of(1, 3)).Checkpointer().Load(saved)).Message);
    }

    [Fact]
    public void A_saved_memory_opens()
    {
        var memory = EpisodeMemory.OfEvents(1, 1);
        var state = memory.Fold([new([2], 6), new([2], 0)]);
        var saved = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "learners", "memory.v1.snapshot"));

        Assert.Equal(state, Snapshot.Load<MemoryState>(saved));
        Assert.Equal(saved, Snapshot.Save(state));
    }

    [Fact]
    public void Misuse_is_refused_by_its_cause()
    {
        var memory = EpisodeMemory.Of(2, 4);
        (Action Use, string Cause)[] faults =
        [
            (() => MemorySpec.Parse("4,soon"), "half-lives such as"),
            (() => MemorySpec.Parse("0"), "but is 0"),
            (() => MemorySpec.Parse("NaN"), "but is NaN"),
            (() => EpisodeMemory.Of(2), "from 1 to 8 half-lives"),
            (() => memory.Extend(memory.Initial, [1]), "is for 2"),
            (() => memory.Extend(EpisodeMemory.Of(1, 4).Initial, [1, 2]), "running means"),
            (() => memory.Step(memory.Initial, new([1, double.PositiveInfinity], 0)), "Number 1"),
            (() => memory.Step(memory.Initial, new([1, 2], double.NaN)), "reward"),
        ];
        Assert.All(faults, fault => Assert.Contains(fault.Cause, Assert.Throws<KtdException>(fault.Use).Message));
    }

    private static Transition<Observation, string>[] Steps(TransitionLog log, EpisodeMemory memory) =>
        [.. TransitionLog.Read([log.Remembering(new(memory, History.None))], null, discount: 0.9)[0]];

    private sealed record Order(int Customer, double Day, double Amount, double Items);
}
