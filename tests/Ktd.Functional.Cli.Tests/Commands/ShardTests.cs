namespace Ktd.Functional.Cli.Tests;

public sealed class ShardTests : CommandTest
{
    private static readonly string[] Shards =
        [.. Enumerable.Range(1, 3).Select(seed => Tool.Run("simulate", "subscription", "--episodes", "60", "--seed", $"{seed}").Output)];

    [Theory]
    [InlineData("--algorithm xktd-v --features linear")]
    [InlineData("--algorithm lstd --lambda 0.5 --features poly:2")]
    [InlineData("")]
    public void Shards_that_are_fitted_alike_merge_into_the_fit_of_them_all(string flags)
    {
        Fit(Shards[0], $"--gamma 0.95 {flags}", "a");
        Fit(Shards[1], "--like @a", "b");
        Fit(Shards[2], "--like @a", "c");
        Assert.Contains("intervals", Run("merge @c @a @b --out @merged").Succeeded().Error);
        Run("fit @a.csv @b.csv @c.csv --like @a --out @whole").Succeeded();
        AssertClose(Show(Files["whole"]), Show(Files["merged"]), 1e-8);
        Assert.Equal(180, (int)Show(Files["merged"])["episodes"]!);
    }

    [Fact]
    public void Logs_that_are_sorted_by_month_fit_as_those_that_are_sorted_by_customer()
    {
        foreach (var (i, shard) in Shards.Index())
        {
            var lines = shard.TrimEnd().Split('\n');
            var byMonth = lines[1..].GroupBy(line => line.Split(',')[0]).SelectMany(episode => episode.Index()).OrderBy(row => row.Index);
            Files.Write($"grouped{i}", shard);
            Files.Write($"mixed{i}", string.Join('\n', [lines[0], .. byMonth.Select(row => row.Item)]));
        }

        const string Flags = "--gamma 0.95 --algorithm xktd-v --eta 0.001";
        Run($"fit @grouped0 @grouped1 @grouped2 {Flags} --out @a").Succeeded();
        var mixed = Run($"fit @grouped0 @mixed1 @mixed2 {Flags} --out @b").Succeeded();
        Assert.Contains("mixed2: the rows of its 60 episodes are interleaved", mixed.Error);
        Assert.Equal(File.ReadAllBytes(Files["a"]), File.ReadAllBytes(Files["b"]));
    }

    [Fact]
    public void A_model_knows_the_logs_that_it_has_learned_in_any_format()
    {
        const string Warning = "already learned";
        Fit(Shards[0], "--gamma 0.95 --algorithm ktd-v", "a");
        Assert.DoesNotContain(Warning, TryFit(Shards[1], "--resume @a", "b").Succeeded().Error);
        Assert.Contains(Warning, TryFit(Shards[0].Replace(',', '\t'), "--resume @b", "twice").Succeeded().Error);

        Fit(Shards[2], "--like @b", "c");
        Assert.DoesNotContain(Warning, Run("evaluate @c @a.csv").Succeeded().Error);
        Run("merge @b @c --out @merged").Succeeded();
        Assert.Contains(Warning, Run("evaluate @merged @c.csv").Succeeded().Error);
    }

    [Fact]
    public void The_prior_counts_once()
    {
        const string Flags = "--gamma 1 --algorithm ktd-v --features raw --prior-variance 1 --noise 1";
        Fit("x,reward,done\n1,3,1\n", Flags, "a");
        Fit("x,reward,done\n1,6,1\n", Flags, "b");
        Run("merge @a @b --out @a").Succeeded();
        Assert.Equal(3, Numbers(Show(Files["a"])["mean"])[0], 1e-12);
        Assert.Equal(1 / 3.0, Numbers(Show(Files["a"])["covariance"])[0], 1e-12);
    }

    [Theory]
    [InlineData("--features tabular", "--features tabular --noise 2", "noise")]
    [InlineData("--features tabular", "--features linear", "features")]
    [InlineData("--features linear", "--features linear", "--like")]
    [InlineData("--features tabular --eta 0.01", "--features tabular --eta 0.01", "process noise")]
    public void Merge_says_why_it_refuses(string first, string second, string why)
    {
        Fit(Shards[0], $"--gamma 0.95 --algorithm ktd-v {first}", "a");
        Fit(Shards[1], $"--gamma 0.95 --algorithm ktd-v {second}", "b");
        Run("merge @a @b --out @merged").Failed(1, why, Files["a"]);
        Assert.False(File.Exists(Files["merged"]));
    }

    [Fact]
    public void A_later_log_may_have_another_format_and_column_order()
    {
        Files.Write("a", "x,y,gain,done\n1,0,2,1\n");
        Files.Write("b", """{"done": true, "gain": 5, "y": 1, "x": 0}""");
        Run("fit @a @b --reward gain --gamma 1 --algorithm ktd-v --features raw --prior-variance 1e9 --out @model").Succeeded();
        Assert.Equal([2, 5], Numbers(Show(Files["model"])["mean"]).Select(mean => Math.Round(mean, 6)));

        Fit("y,x,gain,done\n0,1,4,1\n", "--resume @model --state y,x --gamma 1", "later");
        Assert.Equal([3, 5], Numbers(Show(Files["later"])["mean"]).Select(mean => Math.Round(mean, 6)));
    }

    [Fact]
    public void A_series_without_next_states_resumes_from_its_repeated_last_row()
    {
        const string Flags = "--gamma 0.9 --algorithm xktd-v --features raw";
        Fit("x,reward\n1,2\n2,3\n4,1\n", Flags, "first");
        var whole = Show(Fit("x,reward\n1,2\n2,3\n4,1\n3,5\n1,0\n", Flags));
        AssertClose(whole, Show(Fit("x,reward\n4,1\n3,5\n1,0\n", "--resume @first", "second")), 1e-12);
    }
}
