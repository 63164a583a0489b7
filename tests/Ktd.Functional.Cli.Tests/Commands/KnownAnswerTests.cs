using System.Globalization;

namespace Ktd.Functional.Cli.Tests;

/// <summary>Cases with plain answers that are easy to get wrong.</summary>
public sealed class KnownAnswerTests : CommandTest
{
    public static TheoryData<string> Learners =>
        ["", "--algorithm ktd-v --prior-variance 1e8", "--algorithm xktd-v --prior-variance 1e8", "--algorithm lstd --prior-variance 1e8"];

    [Theory]
    [MemberData(nameof(Learners))]
    public void A_self_loop_that_is_truncated_every_five_steps_is_worth_ten(string flags)
    {
        var paired = Fit($"state,reward,next_state,truncated\n{Repeat(Repeat("s,1,s,0\n", 4) + "s,1,s,1\n", 40)}", $"--gamma 0.9 {flags}");
        Assert.Equal(10, Predict(paired, "state\ns")[0], 1e-4);
        var stepwise = Fit($"state,reward,truncated\n{Repeat(Repeat("s,1,0\n", 4) + "s,1,1\n", 40)}", $"--gamma 0.9 {flags}");
        Assert.Equal(10, Predict(stepwise, "state\ns")[0], 1e-4);
    }

    [Theory]
    [InlineData("ktd-v")]
    [InlineData("xktd-v")]
    public void Two_unrelated_episodes_leak_no_value_into_each_other(string algorithm)
    {
        var flags = $"--gamma 0.9 --algorithm {algorithm} --features tabular";
        const string Poor = "episode,state,reward\n1,a,0\n1,b,0\n1,a,0\n";
        Assert.Equal([0, 0], Predict(Fit($"{Poor}2,c,100\n2,d,100\n2,c,100\n", flags), "state\na\nb"));
        Assert.InRange(Predict(Files["model"], "state\nc")[0], 10, 1000);
    }

    [Fact]
    public void One_row_episodes_work()
    {
        const string Flags = "--gamma 1 --algorithm xktd-v --prior-variance 1e9";
        const string Flagged = "state,reward,done\na,1,1\na,3,1\nb,7,1\n";
        const string Named = "episode,state,reward\n1,a,1\n2,a,3\n3,b,7\n";
        foreach (var (log, ends) in new[] { (Flagged, ""), (Named, "--ends terminated") })
        {
            Assert.Equal([2, 7], Predict(Fit(log, $"{Flags} {ends}"), "state\na\nb").Select(value => Math.Round(value, 6)));
        }
    }

    [Fact]
    public void A_file_that_stops_in_mid_episode_counts_as_truncated()
    {
        const string Flags = "--gamma 0.9 --algorithm xktd-v";
        const string Start = "state,reward,terminated,truncated\na,1,0,0\nb,2,1,0\na,1,0,0\nb,";
        var stopped = Show(Fit(Start + "50,0,0", Flags));
        AssertClose(Show(Fit(Start + ",0,1", Flags)), stopped, 1e-12);
        Assert.Equal(3, (int)stopped["steps"]!);
    }

    [Fact]
    public void A_feature_that_is_unvisited_for_a_million_rows_stays_finite_and_right()
    {
        var log = $"a,b,reward,done\n{Repeat("0,1,7,1\n", 50)}{Repeat("1,0,2,1\n", 1_000_000)}";
        var model = Fit(log, "--gamma 0.9 --algorithm xktd-v --features raw --eta 0.01");
        var values = Predict(model, "a,b\n1,0\n0,1");
        Assert.Equal(2, values[0], 1e-9);
        Assert.Equal(7, values[1], 0.02);
        Assert.All(Numbers(Show(model)["covariance"]), entry => Assert.InRange(entry, -1e8, 1e8));
        Assert.Equal(5, Predict(Fit("a,b,reward,done\n0,1,5,1\n", "--resume @model", "later"), "a,b\n0,1")[0], 1e-3);
    }

    [Fact]
    public void A_prior_variance_of_four_reports_a_deviation_of_two()
    {
        var model = Fit("x,reward,done\n0,1,1\n", "--gamma 0.9 --algorithm ktd-v --features raw --prior-variance 4");
        Assert.Equal(2, Predict(model, "x\n1", "std")[0], 1e-12);
    }

    [Fact]
    public void Under_a_German_locale_a_point_is_still_a_decimal_point()
    {
        var (before, german) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;
        try
        {
            var fit =
                TryFit("x,reward,done\n1.0,20.7,1\n", "--gamma 0.9 --algorithm ktd-v --features raw --prior-variance 1e12 --noise 0.5")
                    .Succeeded();
            Assert.Contains("20.70", fit.Output);
            Assert.Equal(41.4, Predict(Files["model"], "x\n2.0")[0], 1e-9);
            Assert.Equal(0.9, (double)Show(Files["model"])["gamma"]!);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
