using Ktd.Functional.Environments;

namespace Ktd.Functional.Tests.Environments;

public class KnownValueTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(0.98)]
    public void A_machines_value_is_the_mean_of_its_simulated_returns(double discount)
    {
        var machines = new Machines();
        var worn = new Machine(Wear: 70, Pace: 0.6, 0, 0, 0);
        var fromWorn = Simulator.Create<Machine>(random => (worn, random), machines.Step);

        double[] returns = [.. Enumerable.Range(0, 4000).Select(seed => Return(fromWorn.Transitions(RandomSource.FromSeed(seed), 1)))];

        var mean = returns.Average();
        var standardError = Math.Sqrt(returns.Average(value => (value - mean) * (value - mean)) / returns.Length);
        Assert.InRange(Machines.Value(worn, discount), mean - (4 * standardError), mean + (4 * standardError));

        double Return(IEnumerable<Transition<Machine>> episode) => episode.Select((step, t) => step.Reward * Math.Pow(discount, t)).Sum();
    }

    [Fact]
    public void A_failed_machine_has_no_value_and_no_next_cycle()
    {
        var failed = new Machine(Wear: 100, Pace: 0.6, 0, 0, 0);

        Assert.Contains("wear from 0 to 99", Assert.Throws<KtdException>(() => Machines.Value(failed, 1)).Message);
        Assert.Contains("wear from 0 to 99", Assert.Throws<KtdException>(() => new Machines().Step(failed, default)).Message);
    }

    [Fact]
    public void The_monthly_table_is_the_history_with_dates()
    {
        var business = new Subscription();
        var history = business.History(RandomSource.FromSeed(3), customers: 300, months: 12);

        var table = business.MonthlyTable(RandomSource.FromSeed(3), customers: 300, months: 12).ToList();

        Assert.Equal(
            history.Select(step => (step.State, step.Reward, step.Ending == Ending.Terminated)),
            table.Select(row => (row.Customer, row.Revenue, row.Churned)));
        Assert.Equal(new DateOnly(2025, 1, 1), table.Min(row => row.Month));
        Assert.All(table.GroupBy(row => row.Id), rows =>
        {
            Assert.Equal(rows.Select((_, age) => rows.First().Month.AddMonths(age)), rows.Select(row => row.Month));
            Assert.True(rows.Last().Churned || rows.Last().Month == new DateOnly(2025, 12, 1));
        });
    }
}
