using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Environments;

public class RetentionOffersTests
{
    private static readonly RetentionOffers Offers = new();

    [Fact]
    public void With_no_offers_it_is_the_subscription_business()
    {
        var values = new Subscription().Values(0.99);
        double[] arrivals = [0.35, 0.25, 0.18, 0.12, 0.1];
        var expected = arrivals.Select((chance, index) => chance * values[new("trial", index + 1)]).Sum();

        Assert.Equal(expected, Offers.StartValue((_, offer) => offer == "none" ? 1 : 0, 0.99), 1e-9);
    }

    [Fact]
    public void The_logged_habit_earns_its_exact_value()
    {
        const int Customers = 5000;
        var returns = new List<double> { 0 };
        foreach (var step in Offers.History(RandomSource.FromSeed(1), Customers, months: 1_000_000))
        {
            returns[^1] += step.Reward;
            returns.AddRange(step.EndsEpisode ? [0] : []);
        }

        var mean = returns.Sum() / Customers;
        var error = Math.Sqrt(returns.Sum(total => Math.Pow(total - mean, 2))) / Customers;
        Assert.Equal(Offers.StartValue(RetentionOffers.LoggedChance, 1), mean, 4 * error);
    }

    [Fact]
    public void No_change_to_one_of_the_best_offers_earns_more()
    {
        var best = Offers.BestOffers(0.99);
        double Value(IReadOnlyDictionary<Customer, string> policy) => Offers.StartValue((who, offer) => policy[who] == offer ? 1 : 0, 0.99);

        var changed = best.SelectMany(entry => Offers.Actions.Remove(entry.Value).Select(offer => best.SetItem(entry.Key, offer)));

        Assert.All(changed, policy => Assert.True(Value(policy) < Value(best)));
    }

    [Fact]
    public void Bad_offers_and_chances_are_refused()
    {
        Assert.Contains("'gift'", Assert.Throws<KtdException>(() => Offers.Step(new("pro", 1), "gift", default)).Message);
        Assert.Contains("add up to 1", Assert.Throws<KtdException>(() => Offers.StartValue((_, _) => 0.5, 1)).Message);
    }
}
