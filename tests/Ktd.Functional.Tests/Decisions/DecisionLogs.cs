using Ktd.Functional.Environments;
using Step = Ktd.Functional.Transition<Ktd.Functional.Observation, string>;

namespace Ktd.Functional.Tests.Decisions;

/// <summary>Small logs with actions, whose truth can be worked out by hand.</summary>
internal static class DecisionLogs
{
    public static readonly RetentionOffers Offers = new();

    public static DecisionOptions Undiscounted => new() { Discount = 1 };

    public static NamedPolicy Always(string action) => new(action, TargetPolicy.Always<Observation, string>(action));

    /// <summary>A step between named states, which terminates if it has no next state.</summary>
    public static Step Move(string state, string action, double reward, string? next = null) =>
        new(Observation.Of(state), action, reward, Observation.Of(next ?? state), next is null ? Ending.Terminated : Ending.Continuing);

    public static IEnumerable<Step> Times(int count, params Step[] steps) => Enumerable.Repeat(steps, count).SelectMany(copy => copy);

    public static TransitionLog Named(IEnumerable<Step> steps) => TransitionLog.Of([new("state", ColumnKind.Text)], steps.ToArray());

    public static TransitionLog Numbered(IEnumerable<Step> steps) => TransitionLog.Of([new("x")], steps.ToArray());

    public static Observation StateOf(Customer customer) => Observation.Of([customer.Seats], [customer.Plan]);

    public static Step[] OfferSteps(int seed, int customers, int months = 36) =>
        [.. Offers.History(RandomSource.FromSeed(seed), customers, months).Select(step => step.Map(StateOf))];

    public static TransitionLog OfferLog(IEnumerable<Step> steps) => TransitionLog.Of([new("plan", ColumnKind.Text), new("seats")], steps);

    /// <summary>One-step episodes at uniform x, with unit noise.</summary>
    public static Step[] Bandit(int seed, int count, Func<double, double> chanceOfB, Func<double, string, double> reward) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
        {
            var (x, random) = RandomSource.FromSeed(seed).Fork(i).NextDouble();
            var (draw, rest) = random.NextDouble();
            var action = draw < chanceOfB(x) ? "b" : "a";
            return new Step(Observation.Of(x), action, reward(x, action) + rest.NextGaussian().Value, Observation.Of(x), Ending.Terminated);
        }),
    ];

    public static bool Covers(this IntervalEstimate estimate, double truth) => estimate.Lower <= truth && truth <= estimate.Upper;

    public static double Width(this IntervalEstimate estimate) => estimate.Upper - estimate.Lower;

    /// <summary>Within four of its own standard errors, which chance passes once in 16,000 times.</summary>
    public static void AssertNear(double truth, IntervalEstimate estimate, double widest)
    {
        Assert.InRange(estimate.Width(), 0, widest);
        Assert.Equal(truth, estimate.Value, estimate.Width());
    }
}
