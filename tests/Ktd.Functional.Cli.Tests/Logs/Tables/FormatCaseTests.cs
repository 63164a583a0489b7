namespace Ktd.Functional.Cli.Tests;

/// <summary>The files in tests/cases that are about formats, through the commands.</summary>
public sealed class FormatCaseTests : CommandTest
{
    [Theory]
    [InlineData("parquet/done_v1.parquet", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/done_v2.parquet", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/tiny_v2.parquet", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/duck_v2_ts.parquet", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/spark", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/spark/*", "0.9", "state paid trial", 60, 54)]
    [InlineData("parquet/spark/*.parquet", "0.9", "state paid trial", 60, 54)]
    [InlineData("batches.jsonl", "1", "obs [0] [1] [2]", 3, 2, 1)]
    [InlineData("currency.csv", "1", "plan basic", 1200)]
    [InlineData("book.xlsx", "1", "state a", 5)]
    public void It_gives_the_true_values(string name, string gamma, string states, params int[] values)
    {
        var path = Case(name);
        var paths = name.Contains('*') ? Directory.GetFiles(Path.GetDirectoryName(path)!, Path.GetFileName(path)) : [path];
        Tool.Run(["fit", .. paths.Order(), "--gamma", gamma, "--out", Files["model"]]).Succeeded();
        var predicted = Predict(Files["model"], states.Replace(' ', '\n'));
        Assert.Equal(values.Length, predicted.Length);
        Assert.All(values, (value, state) => Assert.Equal(value, predicted[state], 0.01));
    }

    [Theory]
    [InlineData("tiny_lz4hadoop", "state|reward", "0|0", "1|60")]
    [InlineData("delta_text", "state|reward", "básico-1|1", "básico-2|2", "básico-1|1", "básico-2|2")]
    [InlineData("binary_ids", "episode|state|reward", "0x80|a|1", "0x80|b|2", "0x81|a|1", "0x81|b|2")]
    [InlineData("tiny_f16_unused", "state|reward|unused", "a|1|1", "b|2|2", "a|3|3")]
    [InlineData("tiny_v2_list", "obs|reward", "[0,0]|0", "[1,1]|1", "[0,2]|0")]
    public void It_fits_and_starts_with_the_rows_that_were_written(string name, params string[] lines)
    {
        var path = Case($"parquet/{name}.parquet");
        using var table = Tables.Open(path);
        Assert.Equal(lines, Tables.Lines(table).Take(lines.Length));
        Tool.Run("fit", path, "--gamma", "0.9", "--out", Files["model"]).Succeeded();
    }

    [Fact]
    public void Binary_names_keep_episodes_apart() => Assert.Equal(
        "a>1>b b>2>! a>1>b b>2>!", Reading.Plain.Ending(Ending.Terminated).Of(File.ReadAllBytes(Case("parquet/binary_ids.parquet"))));

    [Fact]
    public void A_flipped_bit_and_rows_after_a_gzip_stream_are_refused()
    {
        var model = Fit("state,reward,done\na,1,1\n", "--gamma 1");
        Tool.Run("predict", model, Case("parquet/crc_flipped.parquet"), "--skip-bad-rows").Failed(1, "checksum");
        Tool.Run("fit", Case("trailing-rows.csv.gz"), "--gamma", "0.9", "--out", model).Failed(1, "bytes follow");
    }

    private static string Case(string name) => Path.Combine(AppContext.BaseDirectory, "cases", name);
}
