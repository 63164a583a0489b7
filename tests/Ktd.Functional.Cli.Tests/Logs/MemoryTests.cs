namespace Ktd.Functional.Cli.Tests;

public sealed class MemoryTests : CaseTest
{
    private const string Flags = "--gamma 1 --episode pump --time hour --state heat --terminated failed";

    /// <summary>Every pump lasts six hours, which only its age can tell. The rows are newest first.</summary>
    private static readonly string Pumps = "pump,hour,heat,reward,failed\n" + string.Concat(
        from hour in Enumerable.Range(0, 6).Reverse()
        from pump in Enumerable.Range(1, 40)
        select $"{pump},{hour},{pump % 2},1,{(hour == 5 ? 1 : 0)}\n");

    [Fact]
    public void A_fit_without_memory_says_when_it_would_help()
    {
        Assert.Matches("warning: .*--memory auto", TryFit(Pumps, Flags).Succeeded().Error);
        Assert.DoesNotContain("--memory auto", TryFit(Pumps, $"{Flags} --memory none").Succeeded().Error);
    }

    [Fact]
    public void Each_row_is_valued_with_its_past_and_written_where_it_was()
    {
        Fit(Pumps, $"{Flags} --memory auto");
        AssertValues("pump,hour,heat\na,2,0\nb,0,1\na,0,0\nb,1,1\na,1,0", 4, 6, 6, 5, 5);

        Files.Write("now.csv", "pump,hour,heat\na,2,0\nb,0,1\na,0,0\na,1,oops\nb,1,1");
        var skipping = Run("predict @model @now.csv --skip-bad-rows").Succeeded().Output;
        Assert.Matches(@"^pump,hour,heat,value.*\na,2,0,(4|3\.99).*\nb,0,1,.*\na,0,0,.*\nb,1,1,.*\n$", skipping);
        var latest = Run("predict @model @now.csv --last --skip-bad-rows").Succeeded().Output;
        Assert.Matches(@"^pump,heat,value.*\nb,1,(5|4\.99).*\na,0,(4|3\.99).*\n$", latest);
    }

    [Fact]
    public void The_printed_flags_repeat_the_fit()
    {
        var told = TryFit(Pumps, $"{Flags} --memory auto").Succeeded().Error;
        var flags = told.Split("To repeat this fit: --gamma 1")[1].Split('\n')[0];
        Assert.Matches(@"--memory \d", flags);
        Assert.Equal(Numbers(Show(Model)["mean"]), Numbers(Show(Fit(Pumps, Flags + flags, "again"))["mean"]));
    }

    [Fact]
    public void A_table_without_the_past_is_refused_or_doubted()
    {
        Fit(Pumps.Replace(",3,1,1,", ",3,1,2,", StringComparison.Ordinal), $"{Flags} --memory 2");
        Outcome PredictFrom(string table) => Tool.Run("predict", Model, Files.Write("now.csv", table));

        PredictFrom("heat\n1").Failed(1, "tells the episodes apart", "--episode");
        PredictFrom("pump,heat,reward\na,1,1").Failed(1, "--time");
        PredictFrom("pump,hour,heat\na,0,1").Failed(1, "past rewards", "--reward");
        PredictFrom("pump,hour,heat,reward\n1,4,1,1\n2,4,0,1").Failed(1, "start later", "old rows");
        Assert.Contains("every episode has one row", PredictFrom("pump,hour,heat,reward\na,4,1,1\nb,4,0,1").Succeeded().Error);
    }

    [Fact]
    public void A_model_keeps_its_memory_through_like_merge_and_evaluate()
    {
        Fit(Pumps, $"{Flags} --memory 2 --algorithm lstd --features linear --prior-variance 1e6");
        Files.Write("more.csv", Pumps.Replace("\n", "\nx", StringComparison.Ordinal).TrimEnd('x'));

        Run("fit @more.csv --like @model --memory 4 --out @shard").Failed(2, "--memory would change");
        Run("fit @more.csv --like @model --out @shard").Succeeded();
        Run("merge @model @shard --out @merged").Succeeded();

        Assert.Equal(5, Predict(Files["merged"], "pump,hour,heat\na,0,1\na,1,1")[1], 1e-3);
        var scores = System.Text.Json.Nodes.JsonNode.Parse(Run("evaluate @merged @more.csv --json").Succeeded().Output)!;
        Assert.InRange((double)scores["error"]!, 0, 1e-3);
    }

    [Fact]
    public void Memory_that_makes_no_sense_is_refused()
    {
        TryFit(Pumps, $"{Flags} --memory long").Failed(2, "half-lives such as 4,32");
        FitCase("one-row-per-customer.csv --gamma 1 --state plan --reward fee --terminated churn --tenure tenure --memory auto")
            .Failed(1, "put the tenure in the state");
    }
}
