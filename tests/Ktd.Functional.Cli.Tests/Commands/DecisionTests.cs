using System.Text;
using System.Text.Json.Nodes;

namespace Ktd.Functional.Cli.Tests;

public class DecisionTests : CommandTest
{
    private const string Header = "state,action,reward,next_state,done\n";

    /// <summary>From 0, a leads to 1, where b earns 1. The codes' order says nothing.</summary>
    private static readonly string Coded = Header + Repeat("0,a,0,1,0\n0,b,0,2,0\n1,a,0,3,1\n1,b,1,3,1\n2,a,0,3,1\n2,b,0,3,1\n", 30);

    /// <summary>With no episodes or flags. In the north a earns 1 and b 3, and in the south a earns 2 and b 0.</summary>
    private static readonly string Bandit =
        "region,action,reward,rule,propensity\n" + Repeat("north,a,1,b,0.5\nnorth,b,3,b,0.5\nsouth,a,2,a,0.5\nsouth,b,0,a,0.5\n", 50);

    [Fact]
    public void Improve_follows_coded_states_that_lspi_warns_of()
    {
        var log = Files.Write("log.csv", Coded);

        Tool.Run("improve", log, "--gamma", "1", "--out", Files["policy"]).Succeeded();
        var lspi = Tool.Run("fit", log, "--gamma", "1", "--algorithm", "lspi", "--out", Files["model"]).Succeeded();
        var asText = Tool.Run("fit", log, "--gamma", "1", "--algorithm", "lspi", "--text", "state", "--out", Files["model"]).Succeeded();

        Assert.Equal(["a", "b"], Advice("state\n0\n1\n")[1..].Select(row => row[1]));
        Assert.Equal(1, Predict(Files["policy"], "state\n0\n")[0], 1e-3);
        Assert.Contains("look like codes", lspi.Error);
        Assert.DoesNotContain("look like codes", asText.Error);
    }

    [Fact]
    public void Improve_never_advises_an_action_that_a_state_never_had()
    {
        var log = Files.Write("log.csv", Header + Repeat("x,a,1,end,1\ny,b,-1,end,1\n", 20));

        var outcome = Tool.Run("improve", log, "--gamma", "1", "--out", Files["policy"]).Succeeded();

        var rows = Advice("state\ny\nz\n");
        Assert.Equal(["state", "best_action", "value", "value_a", "value_b"], rows[0]);
        Assert.Equal(("b", ""), (rows[1][1], rows[1][3]));
        Assert.Equal(-1, Predict(Files["policy"], "state\ny\n")[0], 1e-3);
        Assert.Equal(["z", "a", "", "", ""], rows[2]);
        Assert.Contains("No gain is shown", outcome.Output);
        Tool.Run("show", Files["policy"]).Failed(1, "policy from ktd improve");
    }

    [Fact]
    public void Every_kind_of_policy_gives_its_value_on_a_bandit_log()
    {
        var log = Files.Write("log.csv", Bandit);
        var table = Files.Write("table.csv", "action,region\nb,north\na,south\n");
        var mixed = Files.Write("mixed.csv", "region,action,probability\nnorth,a,0.25\nnorth,b,0.75\nsouth,a,1\n");
        Tool.Run("improve", log, "--gamma", "0", "--state", "region", "--out", Files["policy"]).Succeeded();
        Tool.Run("fit", log, "--gamma", "0", "--state", "region", "--algorithm", "lspi", "--out", Files["model"]).Succeeded();
        string[] policies = ["always:a", "column:rule", "column:action", table, mixed, Files["policy"], Files["model"]];

        var flags = policies.SelectMany(policy => new[] { "--policy", policy });
        var result = Compare([log, "--gamma", "0", "--propensity", "propensity", .. flags]);

        var entries = result["policies"]!.AsArray();
        double[] expected = [1.5, 2.5, 1.5, 2.5, 2.25, 2.5, 2.5];
        Assert.Equal(policies, entries.Select(entry => (string)entry!["name"]!));
        Assert.Equal(expected, entries.Select(entry => Math.Round((double)entry!["value"]!, 9)));
        Assert.Equal(expected, entries.Select(entry => Math.Round((double)entry!["doubly_robust"]!["value"]!, 9)));
        Assert.Equal(1, (double)entries[1]!["gain"]!, 1e-9);
        Assert.InRange((double)entries[1]!["gain_lower"]!, 0.8, 1);
        Assert.Equal(1.5, (double)result["logged"]!["value"]!, 1e-9);
        Assert.Empty(result["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData("--seed 0")]
    [InlineData("--time t")]
    public void Propensities_stay_with_their_rows_when_episodes_are_regrouped(string flags)
    {
        // All the first steps come before all the second ones. The lucky got b four times in five, which did nothing for them.
        var kinds = Enumerable.Range(0, 500).Select(id => (Id: id, Luck: id % 2, IsUsual: id % 10 < 8)).ToList();
        var first = kinds.Select(row => $"{row.Id},1,start,b,0,0,1\n");
        var second =
            from row in kinds
            let action = row.IsUsual == (row.Luck == 1) ? "b" : "a"
            select $"{row.Id},2,end,{action},{row.Luck},1,{(row.IsUsual ? "0.8" : "0.2")}\n";
        var log = Files.Write("log.csv", "episode,t,state,action,reward,done,p\n" + string.Concat(first.Concat(second)));

        var result = Compare([log, "--gamma", "1", "--policy", "always:b", "--propensity", "p", .. flags.Split(' ')]);

        Assert.Equal(0.8, (double)result["policies"]![0]!["value"]!, 1e-9);
        Assert.Equal(0.5, (double)result["policies"]![0]!["doubly_robust"]!["value"]!, 1e-9);
        Assert.Equal("disagreement", (string)result["warnings"]![0]!["kind"]!);
    }

    [Fact]
    public void The_report_shows_gains_departures_and_support_and_keeps_text_as_text()
    {
        var log = Files.Write("log.csv", Header + Repeat("<i>x,a,1,end,1\n<i>x,<b>,3,end,1\ny,a,0,end,1\n", 50));

        Tool.Run("compare", log, "--gamma", "1", "--policy", "always:<b>", "--report", Files["report.html"]).Succeeded();

        var page = File.ReadAllText(Files["report.html"]);
        string[] parts = ["<svg", "state = &lt;i&gt;x", "50 of 100", "0 of 50", "Support: 33.3% of its visits", "weak support"];
        Assert.All(parts, part => Assert.Contains(part, page));
        Assert.DoesNotContain("<i>", page);
        Assert.DoesNotContain("<b>", page);
    }

    [Theory]
    [InlineData("--policy sometimes:a", "", 2, "there is no file")]
    [InlineData("--policy column:missing", "", 1, "no column 'missing'")]
    [InlineData("--policy always:a --propensity reward", "", 1, "line 3")]
    [InlineData("--policy always:a --action none", "", 1, "no action column")]
    [InlineData("--policy always:a --features mlp:4", "", 2, "network")]
    [InlineData("--policy TABLE", "region,action\nnorth,a\nnorth,b\n", 1, "several actions")]
    [InlineData("--policy TABLE", "region,action,probability\nnorth,a,0.5\n", 1, "sum to 0.5")]
    [InlineData("--policy TABLE", "place,action\nnorth,a\n", 1, "lacks the log's state column region")]
    [InlineData("--policy TABLE", "region,action\nNorth,a\n", 1, "covers none")]
    [InlineData("--policy TABLE --report TABLE", "region,action\nnorth,a\n", 2, "table.csv")]
    public void Bad_usage_and_bad_policies_are_named(string flags, string table, int code, string part)
    {
        var arguments = flags.Split(' ').Select(flag => flag == "TABLE" ? Files.Write("table.csv", table) : flag);

        Tool.Run(["compare", Files.Write("log.csv", Bandit), "--gamma", "0", "--state", "region", .. arguments]).Failed(code, part);
    }

    private static JsonNode Compare(string[] arguments) =>
        JsonNode.Parse(Tool.Run(["compare", .. arguments, "--json"]).Succeeded().Output)!;

    private string[][] Advice(string states)
    {
        var output = Tool.Pipe(Encoding.UTF8.GetBytes(states), "predict", Files["policy"], "-").Succeeded().Output;
        return [.. output.TrimEnd('\n').Split('\n').Select(row => row.Split(','))];
    }
}
