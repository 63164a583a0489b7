using System.Text;
using System.Text.Json.Nodes;

namespace Ktd.Functional.Cli.Tests;

public sealed class OutputTests : CommandTest
{
    private const string Exact = "--gamma 1 --algorithm ktd-v --prior-variance 1e12";

    [Theory]
    [InlineData("fit @log --out @m", "--gamma is required")]
    [InlineData("fit @log --gamma 0.9", "--out")]
    [InlineData("fit @log --gamma 1.5 --out @m", "[0, 1]")]
    [InlineData("fit @log --gamma 0,9 --out @m", "'0,9'")]
    [InlineData("fit @log --gamma NaN --out @m", "'NaN'")]
    [InlineData("fit @log --gamma 0.9 --seed 1.5 --out @m", "whole number")]
    [InlineData("fit @log --gamma 0.9 --noise 0 --out @m", "noise variance")]
    [InlineData("fit @log --gamma 0.9 --alpha 0 --out @m", "α")]
    [InlineData("fit @log --gamma 0.9 --algorithm xktd-q --out @m", "xktd-q")]
    [InlineData("fit @log --gamma 0.9 --features rbf --out @m", "rbf:N")]
    [InlineData("fit @log --gamma 0.9 --encoding klingon --out @m", "klingon")]
    [InlineData("fit @log --gamma 0.9 --ends maybe --out @m", "maybe")]
    [InlineData("fit @log --gamma 0.9 --lamda 0.5 --out @m", "--lamda")]
    [InlineData("fit @log @log --gamma 0.9 --out @m", "twice")]
    [InlineData("merge --jsn @m --out @n", "--jsn")]
    [InlineData("predict @m", "predict")]
    [InlineData("train", "train")]
    public void Bad_usage_is_exit_code_two(string line, string why)
    {
        var outcome = Run(line);
        outcome.Failed(2, why);
        Assert.Equal("", outcome.Output);
    }

    [Theory]
    [InlineData("x,reward\n1,1\n2,1\n3,1\n", "--gamma 1", "--ends terminated")]
    [InlineData("x,reward\n", "--gamma 0.9", "no transitions")]
    [InlineData("x,reward\n1,1\n2,1\n", "--gamma 0.9 --algorithm ktd-q", "--action")]
    [InlineData("x,reward\n1,1\n2,1\n", "--gamma 0.9 --state y", "Its columns are x, reward")]
    [InlineData("x,y,z,reward\n1,2,3,1\n2,3,4,1\n", "--gamma 0.9 --algorithm ktd-v --features rbf:1000", "fit")]
    public void Bad_data_is_exit_code_one(string log, string flags, string why) => TryFit(log, flags).Failed(1, "model.csv", why);

    [Fact]
    public void Resume_refuses_a_changed_setting()
    {
        Fit("x,reward,done\n1,1,1\n", Exact);
        Run("fit @model.csv --resume @model --gamma 0.5 --algorithm ktd-v --out @model").Failed(2, "but --gamma would change");
    }

    [Fact]
    public void Fit_prints_values_on_standard_output_and_all_else_on_standard_error()
    {
        var log = Reading.Gzip(Encoding.UTF8.GetBytes($"plan,reward,done\n{Repeat("basic,10,1\npro,30,1\n", 30)}"));
        var fit = Tool.Pipe(log, ["fit", "-", "--out", Files["model"], .. Exact.Split(' ')]).Succeeded();
        Assert.Matches(@"^Values.*\nplan +value +lower +upper\npro +30\.00 .*\nbasic +10\.00 .*\n$", fit.Output);
        Assert.Matches(@"state +plan \(text\)\n", fit.Error);
        Assert.Contains("2 parameters, from 60 transitions in 60 episodes", Run("show @model").Succeeded().Output);
    }

    [Fact]
    public void Fit_doubts_a_state_that_is_a_time_or_is_spelled_two_ways()
    {
        var times = string.Concat(Enumerable.Range(0, 200).Select(i => $"2024-01-01T{i},1,1\n"));
        var timed = TryFit($"at,reward,done\n{times}", $"{Exact} --features constant").Succeeded();
        Assert.Contains("like a time or an identifier", timed.Error);
        Assert.Contains("both 'pro' and 'Pro'", TryFit("plan,reward,done\npro,1,1\nPro,1,1\n", Exact).Succeeded().Error);
    }

    [Fact]
    public void Fit_lists_the_columns_that_it_did_not_use()
    {
        var unnamed = TryFit("machine,wear,reward,done\nm1,1,1,1\n", $"{Exact} --state wear").Succeeded();
        Assert.Matches("(?s)--episode names.*not used +machine\n", unnamed.Error);
    }

    [Fact]
    public void The_flags_that_auto_prints_repeat_its_fit()
    {
        var log = Tool.Run("simulate", "subscription", "--episodes", "80", "--seed", "4").Output;
        var flags =
            TryFit(log, "--gamma 0.95").Succeeded().Error.Split('\n')
                .Single(line => line.StartsWith("To repeat", StringComparison.Ordinal)).Split(": ")[1];
        AssertClose(Show(Files["model"]), Show(Fit(log, flags, "again")), 0);
    }

    [Fact]
    public void Predict_keeps_the_inputs_columns_and_writes_decimal_points()
    {
        Fit("value,reward,done\n1,2,1\n", $"{Exact} --features raw");
        Files.Write("states", "note;value;cost\n\"a, \"\"b\"\"\";1,5;2,25\n=1+1;1;-3\n");
        var predict = Run("predict @model @states").Succeeded();
        const string Header = "note,input_value,cost,value,std,lower,upper";
        Assert.Matches($"^{Header}\n\"a, \"\"b\"\"\",1.5,2.25,(3|2.9999).*\n'=1\\+1,1,-3,(2|1.9999).*\n$", predict.Output);
        Assert.Contains("line 2: Column 'value' is 1.5, outside the data", predict.Error);
    }

    [Fact]
    public void Predict_names_what_it_cannot_read_or_has_never_seen()
    {
        Fit("plan,x,reward,done\na,1,2,1\nb,2,3,1\n", Exact);
        Files.Write("states", "x,plan\n1,c\noops,a\n1,d\n");
        Run("predict @model @states").Failed(1, "line 3, column 1 (x)");
        var skipping = Run("predict @model @states --skip-bad-rows").Succeeded();
        Assert.Equal(3, skipping.Output.Count(letter => letter == '\n'));
        Assert.Matches("(?s)skipped 1 bad row.*never seen.*2 such rows", skipping.Error);

        Files.Write("states", "tier,x\na,1\n");
        Run("predict @model @states").Failed(1, "lacks the state column plan", "--state");
        Run("predict @model @states --state tier,x").Succeeded();
    }

    [Fact]
    public void A_model_with_actions_values_the_rows_action_or_else_the_best()
    {
        var model = Fit("state,action,reward,done\ns,stay,1,1\ns,go,5,1\n", "--gamma 0.9 --algorithm ktd-sarsa --prior-variance 1e12");
        Assert.Equal([1, 5], Predict(model, "state,action\ns,stay\ns,").Select(value => Math.Round(value, 6)));
        Assert.Matches("^state,value,std,lower,upper,best_action\ns,.*,go\n$", Tool.Pipe([.. "state\ns"u8], "predict", model, "-").Output);
        Tool.Pipe([.. "state,action\ns,fly"u8], "predict", model, "-").Failed(1, "line 2", "fly");
    }

    [Fact]
    public void A_model_remembers_columns_that_were_given_by_position()
    {
        var model = Fit("7 a 1\n7 b 2\n8 b 2\n", $"{Exact} --episode 1 --state 2 --reward 3 --ends terminated");
        Assert.Equal([3, 2], Predict(model, "9 a 0\n9 b 0\n").Select(value => Math.Round(value, 6)));
        Assert.Equal(0, (double)JsonNode.Parse(Run("evaluate @model @model.csv --json").Succeeded().Output)!["error"]!, 1e-6);
    }

    [Fact]
    public void Evaluate_sets_the_model_beside_a_constant()
    {
        Fit("state,reward,done\na,0,1\nb,10,1\n", Exact);
        Files.Write("later", "state,reward,done\na,1,1\nb,9,1\n");
        var json = JsonNode.Parse(Run("evaluate @model @later --json").Succeeded().Output)!;
        Assert.Equal(1, (double)json["error"]!, 1e-6);
        Assert.Equal(4, (double)json["constant_error"]!, 1e-6);
        Assert.Matches(@"model error +1 .*\nconstant error +4 ", Run("evaluate @model @later").Output);
    }

    [Fact]
    public void A_users_text_stays_text_on_the_terminal_and_in_the_report()
    {
        var marked = $"state,reward,done\n{Repeat("<script>alert(1)</script>,1,0\n\u001B[2Jb,3,1\n", 40)}";
        var fit = TryFit(marked, "--gamma 0.9 --report @report.html").Succeeded();
        var html = File.ReadAllText(Files["report.html"]);
        Assert.DoesNotContain('\u001B', fit.Output + fit.Error + Run("show @model").Output + html);
        Assert.DoesNotContain("<script", html);
        Assert.Contains("&lt;script&gt;alert(1)", html);
        Assert.Equal(4, html.Split("<svg").Length - 1);
    }

    [Fact]
    public void A_log_of_one_row_still_has_a_report()
    {
        TryFit("x,reward,done\n1,1,1\n", "--gamma 1 --report @report.html").Succeeded();
        Assert.Contains("too short", File.ReadAllText(Files["report.html"]));
    }
}
