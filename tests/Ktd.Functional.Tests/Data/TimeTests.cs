using System.Globalization;

namespace Ktd.Functional.Tests.Data;

public sealed class TimeTests
{
    private static readonly RecordLayout<Order, int> Orders = RecordLayout.Keyed((Order order) => order.Customer)
        .Time(order => order.Day).Reward(order => order.Amount).State("amount", order => order.Amount);

    [Theory]
    [InlineData("2024-01-01", "2025-01-01", 12)]
    [InlineData("2025-01-15", "2025-02-15", 1)]
    [InlineData("2025-01-31", "2025-02-28", 1)]
    [InlineData("2025-02-28", "2025-03-31", 1)]
    [InlineData("2025-01-20", "2025-02-04", 15 / 30.436875)]
    public void A_step_is_discounted_by_the_months_that_it_took(string from, string to, double months)
    {
        var steps = Steps.Of(Orders.Per(TimeLength.Month).Log([new(1, Day(to), 1), new(1, Day(from), 1)]), discount: 0.9);
        Assert.Equal(Math.Pow(0.9, months), steps[0].Discount!.Value, 1e-12);
    }

    [Fact]
    public void Weeks_count_back_from_the_end_and_their_states_know_only_earlier_orders()
    {
        var random = new Random(1);
        var until = Day("2025-06-30");
        var orders = Enumerable.Range(0, 300).Select(i => new Order(random.Next(20), until.AddDays(random.Next(-150, 30)), i + 1)).ToList();
        var expected =
            from customer in orders.Where(order => order.Day <= until).OrderBy(order => order.Day).GroupBy(order => order.Customer)
            from back in Enumerable.Range(0, 30)
            let start = until.AddDays(-6 - (7 * back))
            where start > customer.First().Day
            select (
                State: customer.Last(order => order.Day < start).Amount,
                Reward: customer.Where(order => order.Day >= start && order.Day < start.AddDays(7)).Sum(order => order.Amount),
                Next: customer.Last(order => order.Day < start.AddDays(7)).Amount);

        var steps = Steps.Of(Orders.Every(TimeLength.Week).Until(until).Log(orders));
        Assert.Equal(expected.Order(), steps.Select(step => (step.State.Numbers[0], step.Reward, step.NextState.Numbers[0])).Order());
        Assert.Equal(20, steps.Count(step => step.Ending == Ending.Truncated));
    }

    [Theory]
    [InlineData("2025-04-30", "0 6 8")]
    [InlineData("2025-04-10", "0 6")]
    [InlineData("2025-06-29", "0 6 8 0 0")]
    public void Months_are_the_calendars_and_a_part_of_one_is_not_learned_from(string until, string rewards)
    {
        string[] days = ["2025-01-31", "2025-03-01", "2025-03-31", "2025-04-02"];
        var orders = days.Select((day, i) => new Order(1, Day(day), 1 << i));
        var steps = Steps.Of(Orders.Every(TimeLength.Month).Until(Day(until)).Log(orders));
        Assert.Equal(rewards, string.Join(' ', steps.Select(step => step.Reward)));
    }

    [Fact]
    public void A_period_of_numbers_includes_its_end()
    {
        var layout = RecordLayout.Keyed((double _) => 0).Time(time => time).Reward(_ => 1).Every(TimeLength.Of(0.1)).Until(0.7);
        Assert.Equal([0, 2, 0, 0, 0, 1], Steps.Of(layout.Log([0.1, 0.25, 0.3, 0.7, 0.71])).Select(step => step.Reward));
    }

    [Fact]
    public void Resuming_events_learns_only_later_periods_and_needs_the_earlier_events()
    {
        var orders = Enumerable.Range(0, 40).Select(i => new Order(i % 2, Day("2025-01-01").AddDays(7 * (i / 2)), 5)).ToList();
        var weekly = Orders.Every(TimeLength.Week);
        var options = new FitOptions { Discount = 0.5, Algorithm = Algorithm.Lstd, PriorVariance = 1e9 };
        var first = FittedModel.Fit(options, weekly.Log(orders[..20]));
        var resumed = first.Resume(weekly.Log(orders));

        Assert.Equal((18, 38), (first.Steps, resumed.Steps));
        Assert.Equal(10, resumed.PredictLast(weekly, orders)[1].Value, 1e-6);
        Assert.Equal(0, resumed.PredictLast(weekly.Terminated(order => order == orders[^1]), orders)[1].Value);
        Assert.Contains("every event since the first", Assert.Throws<KtdException>(() => first.Resume(weekly.Log(orders[20..]))).Message);
    }

    [Theory]
    [InlineData("week", "week")]
    [InlineData("14 Days", "2weeks")]
    [InlineData("6months", "2quarters")]
    [InlineData("0.5", "0.5")]
    [InlineData("fortnight", null)]
    [InlineData("0", null)]
    public void Lengths_are_spelled_as_they_are_read(string text, string? spelled) =>
        Assert.Equal(spelled, TimeLength.Parse(text)?.ToString());

    private static DateOnly Day(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

    private sealed record Order(int Customer, DateOnly Day, double Amount);
}
