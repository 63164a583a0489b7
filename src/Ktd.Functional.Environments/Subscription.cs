using System.Collections.Frozen;
using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>A subscriber at the start of a month.</summary>
/// <param name="Plan"><c>trial</c>, <c>basic</c> or <c>pro</c>; <c>churned</c> after leaving.</param>
/// <param name="Seats">From 1 to 5; 0 after leaving.</param>
public readonly record struct Customer(string Plan, int Seats);

/// <summary>One row of a subscription business's monthly table.</summary>
/// <param name="Id">The customer's number, from 1.</param>
/// <param name="Month">The first day of the month.</param>
/// <param name="Customer">The plan and seats in that month.</param>
/// <param name="Revenue">That month's bill.</param>
/// <param name="Churned">Whether the customer left at the end of it.</param>
public readonly record struct CustomerMonth(int Id, DateOnly Month, Customer Customer, double Revenue, bool Churned);

/// <summary>
/// A subscription business whose customers' values are known exactly. A step is a month, and its reward is that month's bill.
/// Then the customer leaves, which terminates, or may change plan and add or drop a seat. Larger teams leave less often.
/// </summary>
public sealed class Subscription : Simulator<Customer>
{
    private const int MaxSeats = 5;
    private const int MaxMonths = 12_000;

    private static readonly DateOnly LastMonth = new(2025, 12, 1);

    private static readonly Plan[] Plans =
    [
        new("trial", Price: 0, Churn: 0.5, Successors: [(0.75, "basic"), (0.25, "pro")]),
        new("basic", Price: 12, Churn: 0.14, Successors: [(0.95, "basic"), (0.05, "pro")]),
        new("pro", Price: 30, Churn: 0.09, Successors: [(0.04, "basic"), (0.96, "pro")]),
    ];

    internal static readonly (double Chance, Customer Customer)[] Arrivals =
        [.. new[] { 0.35, 0.25, 0.18, 0.12, 0.1 }.Select((chance, index) => (chance, new Customer("trial", index + 1)))];

    private readonly FrozenDictionary<Customer, (double, Outcome<Customer>)[]> outcomes;

    /// <summary>Creates the business.</summary>
    public Subscription()
    {
        States = [.. Plans.SelectMany(plan => Enumerable.Range(1, MaxSeats).Select(seats => new Customer(plan.Name, seats)))];
        Features = Functional.Features.Tabular(States);
        outcomes = States.ToFrozenDictionary(customer => customer, Month);
    }

    /// <summary>The 15 kinds of active customer.</summary>
    public ImmutableArray<Customer> States { get; }

    /// <summary>One parameter for each of <see cref="States"/>.</summary>
    public Features<Customer> Features { get; }

    /// <summary>Every customer starts with a month's free trial.</summary>
    public override (Customer State, RandomSource Next) Start(RandomSource random) => Finite.Draw(Arrivals, random);

    /// <inheritdoc/>
    public override (Outcome<Customer> Outcome, RandomSource Next) Step(Customer state, RandomSource random) =>
        Finite.Draw(Outcomes(state), random);

    /// <summary>The books as they stand: each customer joined in one of the last months, and is truncated if still active.</summary>
    /// <param name="random">The source of the customers.</param>
    /// <param name="customers">How many, with one episode each.</param>
    /// <param name="months">How far back the books go.</param>
    public IEnumerable<Transition<Customer>> History(RandomSource random, int customers, int months = 36) =>
        Records(random, customers, months).SelectMany(record => record.Transitions);

    /// <summary>
    /// The same <see cref="History"/> as a business would export it: a row for each customer and month up to December 2025, with no
    /// next state. So the last row of a customer who stayed does not say which plan came next.
    /// </summary>
    public IEnumerable<CustomerMonth> MonthlyTable(RandomSource random, int customers, int months = 36)
    {
        if (months > MaxMonths)
        {
            throw Check.Setting($"A monthly table goes back at most {MaxMonths} months, but {months} were asked for.");
        }

        return Records(random, customers, months).SelectMany((record, index) => Rows(index + 1, record));
    }

    /// <summary>The exact expected revenue of each kind of customer, from this month's bill on, discounted by γ a month.</summary>
    public ImmutableDictionary<Customer, double> Values(double discount) =>
        Finite.Values(States, customer => outcomes[customer], Check.Fraction(discount, "discount γ"));

    /// <summary>All that can happen in a month. The first outcome is that the customer leaves.</summary>
    internal (double Chance, Outcome<Customer> Outcome)[] Outcomes(Customer state) =>
        outcomes.GetValueOrDefault(state)
            ?? throw Check.Input($"An active customer has the plan trial, basic or pro and 1 to {MaxSeats} seats, but this is {state}.");

    private static IEnumerable<CustomerMonth> Rows(int id, Record record) =>
        record.Transitions.Select((step, age) =>
        {
            var month = LastMonth.AddMonths(age - record.MonthsAgo);
            return new CustomerMonth(id, month, step.State, step.Reward, Churned: step.Ending == Ending.Terminated);
        });

    private static (double, Outcome<Customer>)[] Month(Customer customer)
    {
        var plan = Plans.Single(plan => plan.Name == customer.Plan);
        var bill = plan.Price * customer.Seats;
        var churn = plan.Churn * (1 - (0.1 * (customer.Seats - 1)));
        var fewer = Math.Max(customer.Seats - 1, 1);
        var more = Math.Min(customer.Seats + 1, MaxSeats);
        (double Chance, int Seats)[] teams = [(0.05, fewer), (0.87, customer.Seats), (0.08, more)];
        var stays =
            from next in plan.Successors
            from team in teams
            select ((1 - churn) * next.Chance * team.Chance, new Outcome<Customer>(bill, new(next.Name, team.Seats)));
        return [(churn, new(bill, new("churned", 0), Ending.Terminated)), .. stays];
    }

    private IEnumerable<Record> Records(RandomSource random, int customers, int months)
    {
        Check.AtLeast(customers, 0, "number of customers");
        Check.AtLeast(months, 1, "number of months");
        return Episodes.Sources(random, customers).Select(source =>
        {
            var (monthsAgo, next) = source.NextInt(months);
            return new Record(monthsAgo, Episode(next, maxSteps: monthsAgo + 1));
        });
    }

    /// <summary>The price is for a seat, the churn is a one-seat customer's, and the successors are the plans of those who stay.</summary>
    private sealed record Plan(string Name, double Price, double Churn, (double Chance, string Name)[] Successors);

    /// <summary>One customer, who joined that many months before the last.</summary>
    private sealed record Record(int MonthsAgo, IEnumerable<Transition<Customer>> Transitions);
}
