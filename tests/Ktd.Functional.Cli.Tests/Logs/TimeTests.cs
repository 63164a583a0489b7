namespace Ktd.Functional.Cli.Tests;

public sealed class TimeTests : CaseTest
{
    private const string Customers = "--gamma 1 --episode customer --state plan --reward revenue --terminated churned";
    private const string Exact = "--algorithm lstd --prior-variance 1e9";

    [Fact]
    public void A_stayers_last_month_counts()
    {
        FitCase($"panel-last-month.csv {Customers}").Succeeded();
        AssertValues("plan\nbasic", 100);
        Assert.Equal(380, (int)Show(Model)["steps"]!);
    }

    [Fact]
    public void Ending_the_customers_who_are_still_there_gets_a_warning() =>
        Assert.Contains("still running", FitCase($"panel-last-month.csv {Customers} --time month --ends terminated").Succeeded().Error);

    [Fact]
    public void Files_of_one_month_each_are_joined_by_time_or_refused()
    {
        FitCase($"per-month-01.csv per-month-02.csv {Customers}").Failed(1, "recur across the files", "--time month");
        FitCase($"per-month-02.csv per-month-01.csv {Customers} --time month").Succeeded();
        AssertValues("plan\nbasic", 100);
        Assert.Equal(200, (int)Show(Model)["episodes"]!);
    }

    [Fact]
    public void Files_that_each_number_their_episodes_afresh_are_not()
    {
        var episodes = Enumerable.Range(0, 20).Select(i => $"{i},a,1,0\n{i},b,{i},{(i % 4 > 0 ? 1 : 0)}\n");
        var log = $"episode,state,reward,done\n{string.Concat(episodes)}";
        Files.Write("other.csv", log);
        Assert.DoesNotContain("recur", TryFit(log, $"@other.csv --gamma 0.9 {Exact}").Succeeded().Error);
    }

    [Fact]
    public void One_row_for_each_customer_needs_a_tenure()
    {
        const string Line = "one-row-per-customer.csv --gamma 1 --episode customer --state plan --reward fee --terminated churn";
        Assert.Matches("warning: .*--tenure tenure", FitCase(Line).Succeeded().Error);
        FitCase($"{Line} --tenure tenure").Succeeded();
        AssertValues("plan\nbasic", 200);
    }

    [Fact]
    public void Rows_that_run_newest_first_are_sorted_or_refused()
    {
        FitCase("newest-first.csv --gamma 1 --ends terminated").Failed(1, "line 3", "'date' runs backwards", "--time date");
        FitCase("newest-first.csv --gamma 1 --ends terminated --time date").Succeeded();
        AssertValues("state\nnew\nmid\nlate", 10, 10, 10);
        FitCase("newest-first.csv --gamma 1 --ends terminated --time none").Succeeded();
        AssertValues("state\nnew\nmid\nlate", 0, 0, 10);
    }

    [Fact]
    public void A_step_is_discounted_by_its_time_and_the_model_remembers_that()
    {
        const string Roles = "--episode customer --state segment --reward amount --ends terminated";
        FitCase($"irregular-dates.csv --gamma 0.9 {Roles} --time date --per month").Succeeded();
        AssertValues("segment\nfirst\nrepeat", 100 + (100 * Math.Pow(0.9, 12)), 100);

        var scores = Tool.Run("evaluate", Model, Case("irregular-dates.csv"), "--json").Succeeded().Output;
        Assert.InRange((double)System.Text.Json.Nodes.JsonNode.Parse(scores)!["error"]!, 0, 0.5);
        Tool.Run("fit", Case("irregular-dates.csv"), "--like", Model, "--out", Files["like"]).Succeeded();
        Assert.Equal(Predict(Model, "segment\nfirst")[0], Predict(Files["like"], "segment\nfirst")[0], 1e-6);
        Tool.Run("evaluate", Model, Case("irregular-dates.csv"), "--per", "day").Failed(2, "per month");
    }

    [Fact]
    public void A_weight_is_that_many_rows()
    {
        Assert.Contains("--weight count", FitCase("counts.csv --gamma 1").Succeeded().Error);
        FitCase("counts.csv --gamma 1 --weight count").Succeeded();
        AssertValues("state\nad", 0.1);
    }

    [Fact]
    public void The_row_before_a_missing_state_keeps_its_reward()
    {
        FitCase("skip-drops-reward.csv --gamma 1 --ends terminated --skip-bad-rows").Succeeded();
        Assert.All(Predict(Model, "down\n1\n2"), value => Assert.Equal(0.5, value, 0.02));
    }

    [Fact]
    public void Resuming_leaves_out_the_months_that_were_learned()
    {
        FitCase($"per-month-01.csv {Customers} --time month {Exact}").Succeeded();
        var told = Tool.Run("fit", Case("panel-last-month.csv"), "--resume", Model, "--out", Model).Succeeded().Error;
        Assert.Contains("left out 200 steps", told);
        Assert.Equal(380, (int)Show(Model)["steps"]!);
        AssertValues("plan\nbasic", 100);
        Tool.Run("fit", Case("per-month-02.csv"), "--resume", Model, "--out", Model).Failed(1, "already learned all");
    }

    [Theory]
    [InlineData("1,a,1,0;1,a,1,1;2,a,2,0;2,b,3,1;3,a,1,1", 3)]
    [InlineData("1,a,1,0;2,a,2,1", 2)]
    public void Without_times_a_repeated_last_row_counts_once(string rows, int more)
    {
        const string Header = "episode,state,reward,done\n";
        Fit($"{Header}0,b,1,1\n1,a,1,0\n2,a,2,0\n", $"--gamma 0.9 {Exact}");
        TryFit(Header + rows.Replace(';', '\n'), "--resume @model", "later").Succeeded();
        Assert.Equal(3 + more, (int)Show(Files["later"])["steps"]!);
    }

    [Theory]
    [InlineData("year,month", "2025,1", "2024,12", "2024,2")]
    [InlineData("day,clock", "2025-01-02,08:00", "2025-01-01,21:30", "2025-01-01,09:00")]
    [InlineData("day,visit", "2025-01-02,1", "2025-01-01,10", "2025-01-01,9")]
    public void Two_columns_may_give_the_time(string columns, string third, string second, string first)
    {
        var reading = Reading.Plain.With(Role.Time, columns).Ending(Ending.Terminated);
        Assert.Equal("a>1>b b>2>c c>3>!", reading.Of($"{columns},state,reward\n{third},c,3\n{first},a,1\n{second},b,2\n"));
    }

    [Fact]
    public void Orders_with_no_header_are_summed_into_weeks_and_valued_by_customer()
    {
        var orders = Enumerable.Range(0, 12).Select(week => new DateOnly(1997, 1, 1).AddDays(7 * week))
            .Select(day => $" 007 {day:yyyyMMdd}  2  4.50\r\n 012 {day:yyyyMMdd}  1  4.50\r\n");
        var flags = $"--gamma 0.9 --episode 1 --reward 4 --every week --until 1997-03-11 {Exact}";
        Assert.Contains("left out 4 rows after --until 1997-03-11", TryFit(string.Concat(orders), flags).Succeeded().Error);

        var rows = Run("predict @model @model.csv").Succeeded().Output.TrimEnd().Split('\n').Select(row => row.Split(',')).ToList();
        Assert.Equal(["column1", "007", "012"], rows.Select(row => row[0]));
        Assert.Equal(45, double.Parse(rows[1][^4], null), 1e-3);
    }

    [Fact]
    public void The_last_row_of_each_episode_is_valued_under_its_name()
    {
        Fit("shop,till,t,state,reward\nx,1,2,b,5\nx,1,1,a,1\n", $"--gamma 1 --episode shop,till --time t --ends terminated {Exact}");
        Files.Write("new.csv", "shop,till,t,state\ny,2,9,b\ny,1,4,a\ny,2,3,a\n");
        var rows = Run("predict @model @new.csv --last").Succeeded().Output;
        Assert.Matches(@"^shop,till,state,value,std,lower,upper\ny,1,a,(6|5\.9999).*\ny,2,b,(5|4\.9999).*\n$", rows);
    }

    [Theory]
    [InlineData("--time n --per week", 1, "--per 1")]
    [InlineData("--time date --every 7", 1, "--every week")]
    [InlineData("--time date --every fortnight", 2, "2weeks")]
    [InlineData("--time date --until 2025-01-01", 2, "--every")]
    [InlineData("--time date --every week --until soon", 2, "a date such as")]
    [InlineData("--time date --every week --per day", 2, "not both")]
    [InlineData("--time date --tenure n", 2, "whole record")]
    [InlineData("--time vague", 1, "--dates dmy")]
    public void Flags_that_do_not_suit_the_times_say_what_would(string flags, int code, string advice) =>
        TryFit("date,vague,n,state,reward\n2025-01-01,01/02/2025,1,a,1\n2025-02-01,03/04/2025,2,b,1\n", $"--gamma 0.9 {flags}")
            .Failed(code, advice);
}
