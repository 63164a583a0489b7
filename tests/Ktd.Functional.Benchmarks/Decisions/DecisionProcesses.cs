using Ktd.Functional.Environments;

namespace Ktd.Functional.Benchmarks;

/// <summary>The processes of the decision studies. None of those with number columns can be expressed exactly by the features.</summary>
internal static class DecisionProcesses
{
    private static readonly Column[] OneNumber = [new("x")];
    private static readonly string[] Regions = ["north", "south", "east", "west", "abroad"];
    private static readonly RetentionOffers Business = new();

    /// <summary>A customer's engagement drifts. An offer costs money and raises it, and the log gave more to the less engaged.</summary>
    private static readonly DecisionProcess Engagement = new()
    {
        Name = "engagement, cut off",
        Discount = 0.95,
        Episodes = 2000,
        Columns = [new("engagement"), new("size")],
        Start = random => Observation.Of(random.Normal(), random.NextDouble()),
        Step = (state, action, random) =>
        {
            var (engagement, size) = (state.Numbers[0], state.Numbers[1]);
            var offer = action == "b" ? 1 : 0;
            var next = (0.8 * engagement) + (0.5 * offer) - 0.2 + (0.5 * random.Normal());
            var leaves = random.NextDouble() < 0.3 * Logistic(-1.5 * next);
            return (1 + (2 * size) + Math.Tanh(engagement) - (1.5 * offer), leaves ? null : Observation.Of(next, size));
        },
        Behaviour = state => Either(0.15 + (0.6 * Logistic(-2 * state.Numbers[0]))),
        Policies = [Always("a"), Always("b"), ("threshold", state => state.Numbers[0] < 0.3 ? "b" : "a")],
        Length = random => random.Next(1, 13),
    };

    private static readonly DecisionProcess Bandit = new()
    {
        Name = "bandit with a step",
        Discount = 0,
        Episodes = 4000,
        Columns = [new("x"), new("y"), new("z")],
        Start = random => Observation.Of(random.NextDouble(), random.NextDouble(), random.NextDouble()),
        Step = (state, action, random) =>
        {
            var (x, y) = (state.Numbers[0], state.Numbers[1]);
            var effect = action switch { "a" => 0, "b" => x > 0.63 ? 1 : -1, _ => 2 * x * y - 0.5 };
            return (Math.Sin(6 * y) + effect + (0.5 * random.Normal()), null);
        },
        Behaviour = state => [("a", 0.7 - (0.5 * state.Numbers[1])), ("b", 0.1 + (0.5 * state.Numbers[1])), ("c", 0.2)],
        Policies = [Always("b"), Always("c"), ("threshold", state => state.Numbers[0] > 0.63 ? "b" : "a")],
    };

    private static readonly DecisionProcess Offers = new()
    {
        Name = "retention offers",
        Discount = 0.99,
        Episodes = 5000,
        Columns = [new("plan", ColumnKind.Text), new("seats")],
        Start = random => StateOf(Business.Start(RandomSource.FromSeed(random.NextInt64())).State),
        Step = (state, action, random) =>
        {
            var outcome = Business.Step(CustomerOf(state), action, RandomSource.FromSeed(random.NextInt64())).Outcome;
            return (outcome.Reward, outcome.Ending == Ending.Terminated ? null : StateOf(outcome.NextState));
        },
        Behaviour = state => [.. Business.Actions.Select(offer => (offer, RetentionOffers.LoggedChance(CustomerOf(state), offer)))],
        Policies = [Always("none"), Always("call")],
        Length = random => random.Next(1, 37),
    };

    public static DecisionProcess[] All =>
    [
        Engagement,
        Engagement with { Name = "engagement, monthly table", HidesLastState = true, Length = random => random.Next(1, 7), Discount = 1 },
        Engagement with { Name = "engagement, 100 customers", Episodes = 100 },
        Engagement with { Name = "engagement, rare offers", Behaviour = state => Either(Logistic(-2 - (2 * state.Numbers[0]))) },
        Offers,
        Offers with { Name = "retention offers, monthly table", HidesLastState = true, Length = random => random.Next(1, 7) },
        Bandit,
        Bandit with
        {
            Name = "bandit, b untried above 0.5",
            Behaviour = state => Either(state.Numbers[0] < 0.5 ? 0.5 : 0),
            Policies = [Always("b")],
        },
        Small(),
        Clicks(),
        Queue(),
        Wide(),
    ];

    /// <summary>Processes in which no action does anything.</summary>
    public static DecisionProcess[] Equal =>
    [
        Inert(Engagement, "a") with { Episodes = 500 },
        Inert(Offers, "none") with { Episodes = 1000 },
        Inert(Bandit, "a") with { Episodes = 1000 },
        Inert(Clicks(), "a") with { Episodes = 2000 },
    ];

    private static DecisionProcess Inert(DecisionProcess process, string action) =>
        process with { Step = (state, _, random) => process.Step(state, action, random) };

    private static DecisionProcess Small() => new()
    {
        Name = "300 decisions",
        Discount = 0,
        Episodes = 300,
        Columns = OneNumber,
        Start = random => Observation.Of(random.NextDouble()),
        Step = (state, action, random) => ((action == "b" ? 6 * state.Numbers[0] * state.Numbers[0] : 1) + random.Normal(), null),
        Behaviour = state => Either(0.1 + (0.8 * state.Numbers[0])),
        Policies = [Always("b")],
    };

    /// <summary>Rare rewards, and a state of text columns alone.</summary>
    private static DecisionProcess Clicks() => new()
    {
        Name = "clicks, text columns",
        Discount = 0,
        Episodes = 5000,
        Columns = [new("region", ColumnKind.Text), new("device", ColumnKind.Text), new("hour", ColumnKind.Text)],
        Start = random => Observation.Of(Regions[random.Next(5)], random.Next(3) == 0 ? "desktop" : "phone", $"h{random.Next(24)}"),
        Step = (state, action, random) =>
        {
            var suits = action == "b" == (state.Texts[1] == "phone" && state.Texts[0] != "abroad");
            return (random.NextDouble() < (suits ? 0.12 : 0.04) * (state.Texts[0] == "north" ? 2 : 1) ? 1 : 0, null);
        },
        Behaviour = state => Either(state.Texts[0] == "north" ? 0.8 : 0.25),
        Policies = [Always("b"), ("by device", state => state.Texts[1] == "phone" ? "b" : "a")],
    };

    /// <summary>A few long records that never end, with a backlog that extra staff work off.</summary>
    private static DecisionProcess Queue() => new()
    {
        Name = "queue, one long record",
        Discount = 0.9,
        Episodes = 1,
        Columns = OneNumber,
        Start = _ => Observation.Of(2),
        Step = (state, action, random) =>
        {
            var staff = action == "b" ? 1.6 : 0.9;
            var backlog = Math.Clamp(state.Numbers[0] - Math.Log(1 - random.NextDouble()) - staff, 0, 10);
            return (-state.Numbers[0] - (2 * staff), Observation.Of(backlog));
        },
        Behaviour = state => Either(0.2 + (0.06 * state.Numbers[0])),
        Policies = [Always("a"), ("threshold", state => state.Numbers[0] > 1 ? "b" : "a")],
        Length = _ => 8000,
    };

    /// <summary>Ten number columns and a text one, of which three matter, and skewed rewards.</summary>
    private static DecisionProcess Wide() => new()
    {
        Name = "wide, skewed",
        Discount = 1,
        Episodes = 1500,
        Columns = [.. Enumerable.Range(0, 10).Select(i => new Column($"x{i}")), new("region", ColumnKind.Text)],
        Start = random => Observation.Of([.. Enumerable.Range(0, 10).Select(_ => random.Normal())], [Regions[random.Next(5)]]),
        Step = (state, action, random) =>
        {
            var effect = action == "b" ? Math.Abs(state.Numbers[0]) - (state.Texts[0] == "east" ? 0 : 1) : 0;
            var reward = Math.Exp((0.5 * state.Numbers[1]) + (0.5 * random.Normal())) + effect;
            var push = action == "b" ? 0.1 : -0.1;
            var next = Observation.Of([.. state.Numbers.Select(x => (0.7 * x) + push + (0.7 * random.Normal()))], [state.Texts[0]]);
            return (reward, random.NextDouble() < 0.2 ? null : next);
        },
        Behaviour = state => Either(0.1 + (0.8 * Logistic(state.Numbers[0] + state.Numbers[1]))),
        Policies = [Always("b"), ("threshold", state => Math.Abs(state.Numbers[0]) > 1 ? "b" : "a")],
        Length = _ => 8,
    };

    private static (string, Func<Observation, string>) Always(string action) => ($"always {action}", _ => action);

    private static (string, double)[] Either(double chanceOfB) => [("a", 1 - chanceOfB), ("b", chanceOfB)];

    private static double Logistic(double x) => 1 / (1 + Math.Exp(-x));

    private static Observation StateOf(Customer customer) => Observation.Of([customer.Seats], [customer.Plan]);

    private static Customer CustomerOf(Observation state) => new(state.Texts[0], (int)state.Numbers[0]);
}
