namespace Ktd.Functional.Cli.Tests;

public sealed class FolderTests : CommandTest
{
    [Fact]
    public void Partitions_are_columns_and_come_in_the_order_of_their_numbers()
    {
        using var table = Tables.Open(Tables.Fixture("duckdb-hive"));
        Assert.Equal(["reward|done|plan|month", "3|1||2", "1|0|a/b é|2", "2|1|a/b é|10"], Tables.Lines(table));
        Assert.Equal([0, 1, 2], Tables.Read(table, cells => FolderTable.PartOf(cells.Line)));
        Assert.Equal(["2", "2", "10"], table.FirstCells(3));
    }

    [Fact]
    public void Parts_are_matched_by_their_columns_names_and_an_error_names_its_part()
    {
        Write("part-2.csv", "state,reward\na,1\n");
        Write("part-10.csv", "reward,state\n2,b\nx,c\n");
        Write("part-3.csv", "");
        Write(".part-2.csv.crc", "?");
        Write("model.ktd", "?");
        using var table = Tables.Open(Files["log"]);
        Assert.Equal(["state|reward", "a|1", "b|2", "c|x"], Tables.Lines(table));
        Assert.Contains(table.Notices, notice => notice.Contains("left out") && notice.Contains("model.ktd"));
        Run("fit @log --gamma 0.9 --out @model").Failed(1, "part-10.csv, line 3, column 2 (reward)");
    }

    [Fact]
    public void A_column_that_one_part_lacks_matters_only_if_it_is_used()
    {
        Write("1.csv", "state,reward,done,note\na,1,1,x\n");
        Write("2.csv", "state,reward,done\na,3,1\n");
        Run("fit @log --gamma 1 --out @model").Succeeded();
        Assert.Equal(2, Predict(Files["model"], "state\na\n")[0], 0.1);
        Write("3.csv", "state,reward\na,3\n");
        Run("fit @log --gamma 1 --out @model").Failed(1, "3.csv lacks the column 'done'");
    }

    [Fact]
    public void Episodes_that_partitions_scatter_need_their_times()
    {
        const string Command = "fit @log --gamma 1 --state plan --algorithm lstd --prior-variance 1e9 --out @model";
        Write("plan=paid/part-0.csv", "episode,step,reward,done\n1,2,60,1\n2,2,60,1\n");
        Write("plan=trial/part-0.csv", "episode,step,reward,done\n1,1,5,0\n2,1,5,0\n");
        Run(Command).Failed(1, "part-0.csv, line 2", "--time");
        Run($"{Command} --time step").Succeeded();
        Assert.Equal(65, Predict(Files["model"], "plan\ntrial\n")[0], 0.01);
    }

    [Fact]
    public void An_episode_may_run_on_into_the_next_part()
    {
        Write("part-0.csv", "episode,state,reward,done\n1,a,5,0\n2,a,5,0\n2,b,60,1\n1,b,60,1\n3,a,5,0\n");
        Write("part-1.csv", "episode,state,reward,done\n3,b,60,1\n");
        Run("fit @log --gamma 1 --algorithm lstd --prior-variance 1e9 --out @model").Succeeded();
        Assert.Equal(65, Predict(Files["model"], "state\na\n")[0], 0.01);
    }

    [Fact]
    public void Files_in_different_currencies_are_refused()
    {
        Write("1.csv", "state,reward,done\na,$1,1\n");
        Write("2.csv", "state,reward,done\na,£1,1\n");
        Run("fit @log --gamma 1 --out @model").Failed(1, "one currency");
        Run("fit @log/1.csv @log/2.csv --gamma 1 --out @model").Failed(1, "one currency");
    }

    [Fact]
    public void A_file_in_a_partition_has_its_column_if_a_flag_names_it()
    {
        Write("plan=pro/part-0.csv", "x,reward,done\n1,5,1\n");
        Assert.Contains("'plan' in a folder's name", Run("fit @log/plan=pro/part-0.csv --gamma 1 --out @model").Succeeded().Error);
        Assert.Contains("pro", Run("fit @log/plan=pro/part-0.csv --gamma 1 --state plan --out @model").Succeeded().Output);
    }

    [Theory]
    [InlineData("2.jsonl", "different formats")]
    [InlineData("_delta_log/0.json", "deleted")]
    public void A_folder_that_is_not_plainly_one_table_is_refused(string other, string cause)
    {
        Write("1.csv", "state,reward,done\na,1,1\n");
        Write(other, """{"state": "a", "reward": 1}""");
        Run("fit @log --gamma 1 --out @model").Failed(1, cause);
    }

    [Fact]
    public void A_log_is_not_counted_twice_under_another_name()
    {
        var part = Write("1.csv", "state,reward,done\na,1,1\n");
        Directory.CreateSymbolicLink(Files["alias"], Files["log"]);
        Assert.Throws<UsageException>(() => LogPaths.Of([part, Files["alias/1.csv"]]));
        Assert.Throws<UsageException>(() => LogPaths.Of([Files["log"], part]));
    }

    private string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Files[$"log/{name}"])!);
        return Files.Write($"log/{name}", text);
    }
}
