using System.Globalization;
using Ktd.Functional.Environments;

namespace Ktd.Functional.Cli.Tests.Experiments;

public class SimulateTests
{
    [Theory]
    [InlineData("subscription", "xktd-v")]
    [InlineData("boyan", "xktd-v")]
    [InlineData("tsitsiklis", "ktd-v")]
    [InlineData("maze", "xktd-sarsa")]
    [InlineData("pendulum", "ktd-q")]
    [InlineData("mountain-car", "ktd-sarsa")]
    [InlineData("slippery-grid", "xktd-sarsa")]
    public void Every_row_of_every_log_is_fitted_with_no_column_flags(string environment, string algorithm)
    {
        using var scratch = new Scratch();
        var log = Tool.Run("simulate", environment, "--episodes", "12", "--max-steps", "30").Succeeded().Output;

        string[] settings = ["--gamma", "0.9", "--algorithm", algorithm, "--features", "linear"];
        Tool.Run(["fit", scratch.Write("log.csv", log), .. settings, "--out", scratch["model"]]).Succeeded();

        var model = Snapshot.Load<FittedModel>(File.ReadAllBytes(scratch["model"]));
        Assert.Equal((log.Count(c => c == '\n') - 1, 12), (model.Steps, model.Episodes));
    }

    [Fact]
    public void The_log_is_the_librarys_stream_for_that_seed()
    {
        var rows = Rows("simulate", "pendulum", "--episodes", "3", "--seed", "-5");
        var expected = new Pendulum().Transitions(RandomSource.FromSeed(-5), 3).ToList();

        var header = string.Join(',', rows[0]);
        Assert.Equal("episode,angle,velocity,action,reward,next_angle,next_velocity,next_action,terminated,truncated", header);
        Assert.Equal(expected.Select(t => t.NextState[1]), rows[1..].Select(row => double.Parse(row[6], CultureInfo.InvariantCulture)));
        Assert.Equal(["3", "-1", "", "1", "0"], [rows[^1][0], rows[^1][4], .. rows[^1][7..]]);
    }

    [Fact]
    public void The_Boyan_rewards_switch_after_the_given_episode()
    {
        var rows = Rows("simulate", "boyan", "--episodes", "3", "--switch-after", "2");

        Assert.All(rows[1..], row => Assert.Equal(row[0] == "3", row[2] is "-20" or "-30"));
    }

    [Fact]
    public void The_orders_are_the_paid_bills_of_the_monthly_table()
    {
        var table = Rows("simulate", "subscription-months", "--episodes", "40");
        var orders = Rows("simulate", "subscription-orders", "--episodes", "40");

        Assert.Equal(["customer", "month", "plan", "seats", "revenue", "churned"], table[0]);
        Assert.Equal(
            table[1..].Where(row => row[4] != "0").Select(row => (row[0], row[1], row[4])),
            orders[1..].Select(row => (row[0], row[1][..7], row[2])));
    }

    [Fact]
    public void A_machine_fails_on_its_last_cycle_and_its_wear_is_hidden_unless_asked_for()
    {
        var rows = Rows("simulate", "machines", "--episodes", "2");
        var withTruth = Rows("simulate", "machines", "--episodes", "2", "--truth");

        Assert.Equal(["machine", "cycle", "temperature", "vibration", "pressure", "failed"], rows[0]);
        Assert.Equal(rows[1..].GroupBy(row => row[0]).Select(Enumerable.Last), rows.Where(row => row[5] == "1"));
        Assert.Equal(rows, withTruth.Select(row => row[..^1]));
        Assert.InRange(double.Parse(withTruth[1][^1], CultureInfo.InvariantCulture), 100 / 0.8, 100 / 0.5);
    }

    [Theory]
    [InlineData("simulate chess", "Choose from subscription, boyan")]
    [InlineData("simulate boyan --episodes 0", "--episodes must be at least 1")]
    [InlineData("simulate boyan --max-steps -3", "--max-steps must be at least 1")]
    [InlineData("simulate maze --truth", "only for machines")]
    [InlineData("simulate maze --switch-after 3", "only for boyan")]
    public void Bad_usage_is_named_and_writes_no_log(string line, string part)
    {
        var outcome = Tool.Run(line.Split(' '));

        outcome.Failed(2, part);
        Assert.Empty(outcome.Output);
    }

    private static string[][] Rows(params string[] arguments) =>
        [.. Tool.Run(arguments).Succeeded().Output.TrimEnd().Split('\n').Select(line => line.Split(','))];
}
