using System.Text.Json;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Fitting;

public sealed class MemoryFitTests
{
    private static readonly FitOptions Lstd = new()
    {
        Discount = 0.9,
        Algorithm = Algorithm.Lstd,
        Features = FeatureSpec.Linear,
        Memory = MemorySpec.Of(2, 8),
    };

    private static readonly RecordLayout<Cycle, int> Sensors = RecordLayout.Keyed((Cycle row) => row.Unit)
        .Reward(_ => 1).Terminated(row => row.Failed)
        .State("temperature", row => row.Machine.Temperature).State("vibration", row => row.Machine.Vibration);

    private static readonly RecordLayout<Order, int> Orders = RecordLayout.Keyed((Order order) => order.Customer)
        .Time(order => order.Week).Reward(order => order.Amount).Every(TimeLength.Of(1));

    [Fact]
    public void Memory_is_suggested_for_machines_and_cuts_their_error_by_a_quarter()
    {
        var log = Sensors.Log(Cycles(machines: 30, seed: 1));
        var later = Cycles(machines: 100, seed: 2).Where(row => row.Age <= 10 + row.Unit).ToList();
        var truth = later.GroupBy(row => row.Unit).ToDictionary(rows => rows.Key, rows => Machines.Value(rows.Last().Machine, 1));
        double Error(FittedModel model) =>
            Math.Sqrt(model.PredictLast(Sensors, later).Average(unit => Math.Pow(unit.Value.Value - truth[unit.Key], 2)));

        var without = FittedModel.Fit(new() { Discount = 1 }, log);
        var with = FittedModel.Fit(new() { Discount = 1, Memory = MemorySpec.Auto }, log);

        Assert.Contains(without.Warnings, warning => warning.Kind == WarningKind.NeedsMemory);
        Assert.InRange(Error(with) / Error(without), 0, 0.75);
        Assert.Equal(with.Mean.AsEnumerable(), FittedModel.Fit(with.Options, log).Mean);
        Assert.Contains("past", Assert.Throws<KtdException>(() => with.Predict(Sensors.StateOf(later[0]))).Message);
    }

    [Fact]
    public void A_Markov_log_gets_no_memory_and_no_hint()
    {
        var steps = new Subscription().History(RandomSource.FromSeed(3), 600, 36);
        var observed = steps.Select(step => step.Map(who => Observation.Of([who.Seats], [who.Plan]))).ToList();
        var log = TransitionLog.Of([new("plan", ColumnKind.Text), new("seats")], observed);

        var plain = FittedModel.Fit(new() { Discount = 0.99 }, log);
        var asked = FittedModel.Fit(new() { Discount = 0.99, Memory = MemorySpec.Auto }, log);

        Assert.DoesNotContain(plain.Warnings, warning => warning.Kind == WarningKind.NeedsMemory);
        Assert.Null(asked.Memory);
        Assert.Equal(plain.Mean.AsEnumerable(), asked.Mean);
    }

    [Fact]
    public void Orders_get_memory_by_default_and_it_tells_customers_apart()
    {
        var orders = OrdersOf(Enumerable.Range(0, 150));
        var model = FittedModel.Fit(new() { Discount = 0.8 }, Orders.Log(orders));
        var values = model.PredictLast(Orders, orders);

        // A customer is worth 10 · chance / (1 − γ), which is 5 or 30, so the best constant is off by 12.5.
        var errors = values.Select(customer => customer.Value.Value - (customer.Key % 2 == 0 ? 5 : 30));
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 12.5 / 2);
        Assert.Null(FittedModel.Fit(Lstd with { Memory = MemorySpec.None }, Orders.Log(orders)).Memory);
    }

    [Fact]
    public void A_horizon_beyond_the_records_gets_a_warning_and_no_column_that_grows_with_age()
    {
        var log = Orders.Log(OrdersOf(Enumerable.Range(0, 40)));
        var near = FittedModel.Fit(Lstd, log);
        var far = FittedModel.Fit(Lstd with { Discount = 0.99 }, log);

        Assert.Contains(new("log age"), near.Columns);
        Assert.DoesNotContain(new("log age"), far.Columns);
        Assert.DoesNotContain(near.Warnings, warning => warning.Kind == WarningKind.HeavyTruncation);
        Assert.Contains(far.Warnings, warning => warning.Message.Contains("about 0.9 or less", StringComparison.Ordinal));
    }

    [Fact]
    public void Resuming_and_merging_equal_one_fit()
    {
        var orders = OrdersOf(Enumerable.Range(0, 40));
        var early = Snapshot.Load<FittedModel>(Snapshot.Save(FittedModel.Fit(Lstd, Orders.Until(20.0).Log(orders))));
        var whole = early.Refit(Orders.Log(orders));
        FittedModel Shard(int part) => early.Refit(Orders.Until(30.0).Log(orders.Where(order => order.Customer / 20 == part)));

        Assert.All([early.Resume(Orders.Log(orders)), FittedModel.Merge(Shard(0), Shard(1))], model =>
        {
            Assert.Equal(whole.Steps, model.Steps);
            Assert.Equal(whole.Memory, model.Memory);
            Assert.Equal(whole.Mean.AsEnumerable(), model.Mean, (x, y) => Math.Abs(x - y) < 1e-5);
        });
        var other = FittedModel.Fit(Lstd with { Memory = MemorySpec.Of(2, 9) }, Orders.Log(orders));
        Assert.Contains("cannot be merged", Assert.Throws<KtdException>(() => FittedModel.Merge(early, other)).Message);
    }

    [Fact]
    public void Known_episodes_without_their_beginnings_are_refused()
    {
        var layout = Sensors.Time(row => row.Age);
        var rows = Cycles(machines: 5, seed: 1);
        var model = FittedModel.Fit(Lstd, layout.Log(rows.Where(row => row.Age < 50)));
        var recent = rows.Where(row => row.Age >= 40).ToList();
        var log = layout.Log(recent);

        Action[] uses = [() => model.Resume(log), () => model.Evaluate(log), () => model.PredictLast(layout, recent)];
        Assert.All(uses, use => Assert.Contains("give the old rows too", Assert.Throws<KtdException>(use).Message));
        Assert.Equal(rows.Count, model.Resume(layout.Log(rows)).Steps);
    }

    [Fact]
    public void Resuming_open_episodes_without_times_gets_a_warning()
    {
        var rows = Cycles(machines: 5, seed: 1);
        var model = FittedModel.Fit(Lstd, Sensors.Log(rows.Where(row => row.Age < 50)));
        var resumed = model.Resume(Sensors.Log(rows.Where(row => row.Age >= 50)));
        Assert.Contains(resumed.Warnings, warning => warning.Kind == WarningKind.NeedsMemory);
    }

    [Fact]
    public void A_log_that_can_be_read_only_once_is_refused()
    {
        var queue = new Queue<Transition<double[]>>(Enumerable.Range(0, 50).Select(i => new Transition<double[]>([i], 1, [i + 1])));
        IEnumerable<Transition<double[]>> Once()
        {
            while (queue.TryDequeue(out var step))
            {
                yield return step;
            }
        }

        Assert.Contains("twice", Assert.Throws<KtdException>(() => FittedModel.Fit(Lstd, TransitionLog.Of(Once()))).Message);
    }

    [Fact]
    public void Settings_and_a_saved_model_keep_their_memory()
    {
        var saved = File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Fixtures", "fitting", "memory.v2.snapshot"));
        var model = Snapshot.Load<FittedModel>(saved);

        Assert.Equal(saved, Snapshot.Save(model));
        Assert.Equal(MemorySpec.Of(2), model.Options.Memory);
        Assert.Equal(4.265179812808192, model.PredictLast(Orders, [new(9, 1, 10), new(9, 3, 20)])[9].Value, 1e-9);
        Assert.Equal(Lstd, JsonSerializer.Deserialize<FitOptions>(JsonSerializer.Serialize(Lstd)));
    }

    private static List<Cycle> Cycles(int machines, int seed)
    {
        var rows = new List<Cycle>();
        foreach (var step in new Machines().Transitions(RandomSource.FromSeed(seed), machines))
        {
            var before = rows.LastOrDefault(new Cycle(-1, 0, default, Failed: true));
            var (unit, age) = before.Failed ? (before.Unit + 1, 0) : (before.Unit, before.Age + 1);
            rows.Add(new(unit, age, step.State, step.EndsEpisode));
        }

        return rows;
    }

    /// <summary>After week 0, an even customer orders in a tenth of the weeks, and an odd one in six tenths.</summary>
    private static List<Order> OrdersOf(IEnumerable<int> customers)
    {
        var random = new Random(1);
        return
        [
            .. from customer in customers
            from week in Enumerable.Range(0, 31)
            where week == 0 || random.NextDouble() < (customer % 2 == 0 ? 0.1 : 0.6)
            select new Order(customer, week, 10),
        ];
    }

    private sealed record Cycle(int Unit, int Age, Machine Machine, bool Failed);

    private sealed record Order(int Customer, double Week, double Amount);
}
