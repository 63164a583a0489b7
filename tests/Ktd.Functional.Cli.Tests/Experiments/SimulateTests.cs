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

        Tool.Run("fit", scratch.Write("log.csv", log), "--gamma", "0.9", "--algorithm", algorithm, "--features", "linear", "--out", scratch["model"]).Succeeded();

        var model = Snapshot.Load<FittedModel>(File.ReadAllBytes(scratch["model"]));
        Assert.Equal((log.Count(c => c == '\n') - 1, 12), (model.Steps, model.Episodes));
    }

    [Fact]
    public void The_log_is_the_librarys_stream_for_that_seed()
    {
        var rows = Rows("simulate", "pendulum", "--episodes", "3", "--seed", "-5");
        var expected = new Pendulum().Transitions(RandomSource.FromSeed(-5), 3).ToList();

        Assert.Equal("episode,angle,velocity,action,reward,next_angle,next_velocity,next_action,terminated,truncated", string.Join(',', rows[0]));
        Assert.Equal(expected.Select(t => t.NextState[1]), rows[1..].Select(row => double.Parse(row[6], CultureInfo.InvariantCulture)));
        Assert.Equal(["3", "-1", "", "1", "0"], [rows[^1][0], rows[^1][4], .. rows[^1][7..]]);
    }

    [Fact]
    public void The_Boyan_rewards_switch_after_the_given_episode() =>
        Assert.All(Rows("simulate", "boyan", "--episodes", "3", "--switch-after", "2")[1..], row => Assert.Equal(row[0] == "3", row[2] is "-20" or "-30"));

    [Theory]
    [InlineData("simulate chess", "Choose from subscription, boyan")]
    [InlineData("simulate boyan --episodes 0", "--episodes must be at least 1")]
    [InlineData("simulate boyan --max-steps -3", "--max-steps must be at least 1")]
    [InlineData("simulate maze --switch-after 3", "only for boyan")]
    public void Bad_usage_is_named_and_writes_no_log(string line, string part)
    {
        var outcome = Tool.Run(line.Split(' '));

        outcome.Failed(2, part);
        Assert.Empty(outcome.Output);
    }

    private static string[][] Rows(params string[] arguments) => [.. Tool.Run(arguments).Succeeded().Output.TrimEnd().Split('\n').Select(line => line.Split(','))];
}
