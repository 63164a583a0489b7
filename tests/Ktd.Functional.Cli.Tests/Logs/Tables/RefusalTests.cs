using System.Text;

namespace Ktd.Functional.Cli.Tests;

public sealed class RefusalTests
{
    [Theory]
    [InlineData("1,oops,0", "column 2 (reward)", "'oops'")]
    [InlineData("1,NaN,0", "column 2 (reward)", "'NaN'")]
    [InlineData("1,1e999,0", "column 2 (reward)", "finite")]
    [InlineData("1,12abc3,0", "column 2 (reward)", "'12abc3'")]
    [InlineData("1,(-3),0", "column 2 (reward)", "'(-3)'")]
    [InlineData("1,\"2,5\",0", "column 2 (reward)", "--decimal")]
    [InlineData("1,,0", "column 2 (reward)", "the episode goes on")]
    [InlineData("inf,1,0", "column 1 (x)", "'inf'")]
    [InlineData("high,1,0", "column 1 (x)", "--text")]
    [InlineData("1,1,2", "column 3 (done)", "not a flag")]
    [InlineData("1,1", "column 3 (done)", "stops before")]
    [InlineData("1,1,0,5", "4 cells", "3 columns")]
    [InlineData("\"1,1,0", "column 1", "quote")]
    [InlineData("x,reward,done", "header", "again")]
    [InlineData("Total,1,0", "column 1 (x)", "totals")]
    public void A_bad_cell_is_named_with_its_line_and_column(string row, string place, string cause) =>
        Reading.Plain.Refuses($"A title\nx,reward,done\n1.5,1,0\n\n2.5,1,0\n{row}\n3.5,1,1\n", "standard input, line 6", place, cause);

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n \n", "is empty")]
    [InlineData("x,y\n1,2\n", "--reward")]
    [InlineData("x,reward\n1,2,5\n", "3 cells")]
    [InlineData("x,reward\n1,2,5\n3,4,5\n", "3 cells")]
    [InlineData("reward,done\n1,1\n", "--state")]
    [InlineData("x,reward,Reward\n1,2,3\n", "--reward 2")]
    [InlineData("x,x,reward\n1,2,3\n", "two columns called 'x'")]
    [InlineData("x,y,reward,next_x\n1,2,3,4\n", "no next-state column for y")]
    [InlineData("x,reward,next_x\n1,2,\n", "--ends terminated")]
    [InlineData("x,reward,next_x\n1,,3\n", "no reward")]
    [InlineData("x,reward\n1.5%,1\n2.5%,1\n", "'1.5%' is not a finite number")]
    [InlineData("obs,reward\n[1 2],1\n[1 2],1\n[1 2 3],1\n", "has 3 numbers, but 2")]
    [InlineData("obs,reward\n[1 2],1\n[1 nan],1\n", "item 2")]
    [InlineData("obs,reward\n[1 2],1\n\"[1,,2]\",1\n", "well-formed")]
    [InlineData("state,reward\n\"a\",1\n5\" disk,1\nb,1\n3\" disk,1\n", "line 3, column 1: a quote")]
    [InlineData("[{\"x\": 1, \"reward\": 1},\n{\"x\": 1, \"reward\": 1}", "line 2: the JSON array is cut short")]
    [InlineData("[{\"x\": 1, \"reward\": 1}]\n[{\"x\": 1, \"reward\": 1}]", "goes on after")]
    [InlineData("[{\"x\": 1, \"reward\": 1}, 5]", "only {...} objects")]
    [InlineData("{\"x\": 1, \"reward\": 1}\n{\"x\": 1, \"rew", "line 2: not one whole JSON object")]
    [InlineData("{\"x\": 1, \"reward\": 1}\n{\"x\": 1, \"reward\": 1, \"x\": 2}", "'x' appears twice")]
    [InlineData("{\"x\": 1, \"reward\": 1}\n{\"x\": 1, \"reward\": NaN}", "line 2, column 2 (reward): 'NaN'")]
    [InlineData("PK\u0003\u0004...", "Excel")]
    public void What_cannot_be_read_says_why(string text, string cause) => Reading.Plain.Refuses(text, "standard input", cause);

    [Fact]
    public void A_cut_gzip_file_is_not_a_shorter_log()
    {
        var rows = string.Concat(Enumerable.Range(0, 30_000).Select(i => $"{i},1\n"));
        var packed = Reading.Gzip(Encoding.UTF8.GetBytes($"x,reward\n{rows}"));
        Reading.Skipping.Refuses(packed[..(packed.Length * 3 / 4)], "cut short");
        Reading.Skipping.Refuses(packed[..^4], "cut short");
    }

    [Fact]
    public void Each_limit_says_what_would_fit()
    {
        static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
        Reading.Plain.Refuses($"x,reward\n1,1\n{new string('1', Limits.LineLength)},1\n", "line 3", "4,000,000 characters");
        Reading.Plain.Refuses($"{Repeat("x,", Limits.Columns)}reward\n", "20,000 columns");
        Reading.Plain.Refuses($"obs,reward\n[{Repeat("1 ", Limits.StateValues + 1)}],1\n", "5,001 values, and 5,000 fit");
        Reading.Plain.Refuses($"obs,reward\n{Repeat("[", 17)}1{Repeat("]", 17)},1\n", "nested more than 16");
        Reading.Plain.Refuses($"{Repeat("{\"a\":", 100_000)}1{Repeat("}", 100_000)}", "nested more than 16");
    }
}
