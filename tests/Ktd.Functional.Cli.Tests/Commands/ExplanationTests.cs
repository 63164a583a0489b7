namespace Ktd.Functional.Cli.Tests;

public class ExplanationTests : CommandTest
{
    [Fact]
    public void Show_and_the_report_say_which_terms_and_columns_matter()
    {
        var random = new Random(1);
        string Row(int customer)
        {
            var (seats, age, plan) = (random.Next(40), random.Next(90), random.Next(2) == 0 ? "<b>pro" : "basic");
            return $"{customer},{seats},{age},{plan},{(seats > 12 && plan != "basic" ? 50 : 20)},1\n";
        }

        var log = "episode,seats,age,plan,reward,terminated\n" + string.Concat(Enumerable.Range(0, 800).Select(Row));
        var model = Fit(log, "--gamma 1 --state seats,age,plan --report @report.html");

        Assert.Equal(["plan", "seats"], Show(model)["column_effects"]!.AsArray().Select(column => (string)column!["name"]!).Order());
        Assert.Matches("30 where seats > 12.5 and plan is (<b>pro|not basic)", Run("show @model").Succeeded().Output);
        var report = File.ReadAllText(Files["report.html"]);
        Assert.Contains("30 where seats &gt; 12.5 and plan is ", report, StringComparison.Ordinal);
        Assert.DoesNotContain("<b>", report, StringComparison.Ordinal);
    }
}
