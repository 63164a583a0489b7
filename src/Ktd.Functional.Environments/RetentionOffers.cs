using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>
/// The <see cref="Subscription"/> business, with an offer to each customer each month: <c>none</c>, <c>discount</c> or <c>call</c>.
/// A discount takes a quarter off the bill. It cuts that month's churn by 60% for one or two seats, and by 10% for larger teams.
/// A call costs 25, and halves that month's churn. Every policy's value is known exactly.
/// </summary>
public sealed class RetentionOffers() : Simulator<Customer, string>([None, Discount, Call])
{
    private const string None = "none";
    private const string Discount = "discount";
    private const string Call = "call";

    private readonly Subscription business = new();

    /// <summary>The chance of an offer under the business's habit, which gives most of its discounts to large teams.</summary>
    public static double LoggedChance(Customer customer, string offer) => offer switch
    {
        None => (80 - (10 * customer.Seats)) / 100.0,
        Discount => (5 + (10 * customer.Seats)) / 100.0,
        Call => 0.15,
        _ => throw UnknownOffer(offer),
    };

    /// <inheritdoc cref="Subscription.Start"/>
    public override (Customer State, RandomSource Next) Start(RandomSource random) => business.Start(random);

    /// <inheritdoc/>
    public override (Outcome<Customer> Outcome, RandomSource Next) Step(Customer state, string action, RandomSource random) =>
        Finite.Draw(Outcomes(state, action), random);

    /// <summary>The books as they stand, with offers made by <see cref="LoggedChance"/>. Active customers are truncated.</summary>
    /// <inheritdoc cref="Subscription.History" path="/param"/>
    public IEnumerable<Transition<Customer, string>> History(RandomSource random, int customers, int months = 36)
    {
        Check.AtLeast(customers, 0, "number of customers");
        Check.AtLeast(months, 1, "number of months");
        return Episodes.Sources(random, customers).SelectMany(source =>
        {
            var (monthsAgo, next) = source.NextInt(months);
            return Transitions(LoggedOffer, next, episodes: 1, maxSteps: monthsAgo + 1);
        });
    }

    /// <summary>The exact expected revenue of a new customer under a policy, given as the chance of each offer to each customer.</summary>
    public double StartValue(Func<Customer, string, double> chance, double discount)
    {
        var values = Values(chance, discount);
        return Subscription.Arrivals.Sum(arrival => arrival.Chance * values[arrival.Customer]);
    }

    /// <summary>The best policy's offer to each kind of customer, by policy iteration.</summary>
    public ImmutableDictionary<Customer, string> BestOffers(double discount)
    {
        var policy = business.States.ToImmutableDictionary(customer => customer, _ => None);
        while (true)
        {
            var values = Values((customer, offer) => policy[customer] == offer ? 1 : 0, discount);
            double Worth(Customer customer, string offer) => Outcomes(customer, offer)
                .Sum(next => next.Chance * (next.Outcome.Reward + (discount * values.GetValueOrDefault(next.Outcome.NextState))));

            // The margin keeps rounding from switching between equal offers for ever.
            var better = business.States
                .Select(customer => KeyValuePair.Create(customer, Actions.MaxBy(offer => Worth(customer, offer))!))
                .Where(best => Worth(best.Key, best.Value) > values[best.Key] + 1e-9)
                .ToList();
            if (better.Count == 0)
            {
                return policy;
            }

            policy = policy.SetItems(better);
        }
    }

    private static KtdException UnknownOffer(string offer) => Check.Input($"The offer must be none, discount or call, but is '{offer}'.");

    private (string, RandomSource) LoggedOffer(Customer customer, RandomSource random) =>
        Finite.Draw([.. Actions.Select(offer => (LoggedChance(customer, offer), offer))], random);

    private ImmutableDictionary<Customer, double> Values(Func<Customer, string, double> chance, double discount)
    {
        return Finite.Values(business.States, Mixed, Check.Fraction(discount, "discount γ"));

        IEnumerable<(double, Outcome<Customer>)> Mixed(Customer customer)
        {
            var chances = Actions.ToDictionary(offer => offer, offer => chance(customer, offer));
            if (!(chances.Values.Min() >= 0 && Math.Abs(chances.Values.Sum() - 1) <= 1e-9))
            {
                throw Check.Input($"The chances of the offers to {customer} must not be negative, and must add up to 1.");
            }

            return Actions.SelectMany(offer => Outcomes(customer, offer).Select(next => (chances[offer] * next.Chance, next.Outcome)));
        }
    }

    private (double Chance, Outcome<Customer> Outcome)[] Outcomes(Customer customer, string offer)
    {
        var usual = business.Outcomes(customer);
        var (usualChurn, leaving) = usual[0];
        var (reward, churn) = offer switch
        {
            None => (leaving.Reward, usualChurn),
            Discount => (0.75 * leaving.Reward, usualChurn * (customer.Seats <= 2 ? 0.4 : 0.9)),
            Call => (leaving.Reward - 25, usualChurn / 2),
            _ => throw UnknownOffer(offer),
        };
        var moreStay = (1 - churn) / (1 - usualChurn);
        var stays = usual.Skip(1).Select(next => (moreStay * next.Chance, next.Outcome with { Reward = reward }));
        return [(churn, leaving with { Reward = reward }), .. stays];
    }
}
