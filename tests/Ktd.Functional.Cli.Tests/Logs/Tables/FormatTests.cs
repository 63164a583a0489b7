using System.Text;

namespace Ktd.Functional.Cli.Tests;

public sealed class FormatTests
{
    internal const string Clean =
        "episode,plan,usage,reward,done\n1,básico,1.5,1200.5,0\n1,pro,2.25,20.7,1\n2,pro,0.5,-3,0\n2,básico,3.5,10,1\n";
    internal const string JsonLines = """
        {"episode": 1, "plan": "b\u00e1sico", "usage": 1.5, "reward": 1200.5}
        {"reward": 20.7, "episode": 1, "plan": "pro", "usage": 2.25, "done": true}

        {"episode": "2", "plan": "pro", "usage": 5e-1, "reward": -3, "done": null}
        {"episode": 2.0, "plan": "básico", "usage": 3.5, "reward": 10, "done": 1}
        """;

    internal const string Expected = "básico/1.5>1200.5>pro/2.25 pro/2.25>20.7>! pro/0.5>-3>básico/3.5 básico/3.5>10>!";

    private static readonly Dictionary<string, string> Spellings = new()
    {
        ["clean"] = Clean,
        ["CRLF"] = Clean.Replace("\n", "\r\n"),
        ["CR"] = Clean.Replace('\n', '\r'),
        ["no last line end"] = Clean.TrimEnd(),
        ["tabs"] = Clean.Replace(',', '\t'),
        ["pipes"] = Clean.Replace(',', '|'),
        ["semicolons"] = Clean.Replace(',', ';'),
        ["decimal commas"] = Clean.Replace(',', ';').Replace('.', ','),
        ["decimal commas in quotes"] = Lines(cells => string.Join(',', cells.Select(cell => $"\"{cell.Replace('.', ',')}\""))),
        ["thousands points"] = Clean.Replace(',', ';').Replace('.', ',').Replace("1200", "1.200"),
        ["thousands commas"] = Clean.Replace("1200.5", "\"1,200.5\""),
        ["typeset minus"] = Clean.Replace('-', '\u2212'),
        ["aligned"] = Lines(cells => string.Concat(cells.Select(cell => cell.PadLeft(9)))),
        ["aligned with decimal commas"] = Lines(cells => string.Concat(cells.Select(cell => cell.Replace('.', ',').PadRight(9)))),
        ["NumPy's header"] = "# " + Clean.Replace(',', ' '),
        ["padding"] = Lines(cells => string.Join(',', cells.Select(cell => $" {cell}\u00A0\t"))),
        ["padding around quotes"] = Lines(cells => string.Join(", ", cells.Select(cell => $"\"{cell}\""))),
        ["letter case"] = Clean.Replace("episode,plan,usage,reward,done", "Episode ID,Plan,Usage,REWARD,Done"),
        ["empty rows"] = $"\n\n{Clean.Replace("\n1,pro", "\n\n  \n,,,,\n1,pro")},,,,\n\n",
        ["trailing delimiter"] = Clean.Replace("\n", ",\n"),
        ["trailing delimiter below the header"] = Clean.Replace("0\n", "0,\n").Replace("1\n", "1,\n"),
        ["title"] = $"Rewards, by plan; 2024\n\n{Clean}",
        ["title that is a role's name"] = $"Rewards,,,,\nRows,4,,,\n,,,,\n{Clean}",
        ["Excel's sep line"] = $"sep=;\n{Clean.Replace(',', ';')}",
        ["pandas index"] = Numbered(",", row => $"{row - 1},"),
        ["pandas index, saved twice"] = Numbered(",Unnamed: 0,", row => $"{row - 1},{row - 1},"),
        ["R's write.csv"] = Numbered("\"\",", row => $"\"{row}\","),
        ["R's write.table"] = Numbered("", row => $"\"{row}\",").Replace(',', ' '),
        ["words as flags"] = Clean.Replace(",0\n", ",no\n").Replace("7,1", "7,TRUE").Replace("10,1", "10,Yes"),
        ["floats as flags"] = Clean.Replace(",0\n", ",0.0\n").Replace("7,1", "7,1.0").Replace("10,1", "10,1.000e+00"),
        ["empty flags"] = Clean.Replace(",0\n", ",\n"),
        ["accents in parts"] = Clean.Normalize(NormalizationForm.FormD),
        ["code fence"] = $"```csv\n{Clean}```\n",
        ["losses in brackets"] = Clean.Replace("-3", "(3)"),
        ["trailing minus"] = Clean.Replace("-3", "3.00-"),
        ["full-width digits"] = Clean.Replace("20.7", "２０．７"),
        ["aligned with no-break spaces"] = Clean.Replace(',', ' ').Replace(" p", "\u00A0p").Replace("1200", "1\u00A0200"),
        ["money"] = Clean.Replace("1200.5", "\"$1,200.50\"").Replace("20.7", "$20.70").Replace("-3", "($3.00)"),
        ["JSON Lines"] = JsonLines,
        ["JSON Lines in a code fence"] = $"```json\n{JsonLines}\n```",
        ["one JSON array"] = $"[\n{JsonLines.Replace("}\n", "},\n").Replace(", ", ",\n  ")}\n]\n",
        ["JSON Lines under a comment"] = $"# exported, today\n\n{JsonLines}",
    };

    public static TheoryData<string> SpellingNames => [.. Spellings.Keys];

    [Theory]
    [MemberData(nameof(SpellingNames))]
    public void Every_spelling_gives_the_clean_files_transitions(string name) => Assert.Equal(Expected, Reading.Plain.Of(Spellings[name]));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Encodings_are_found_with_or_without_gzip(string name, bool marked)
    {
        var encoding = TextSource.Named(name)!;
        foreach (var text in new[] { Clean, JsonLines })
        {
            byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
            Assert.Equal(Expected, Reading.Plain.Of(bytes));
            Assert.Equal(Expected, Reading.Plain.Of(Reading.Gzip(bytes)));
        }
    }

    [Fact]
    public void Another_script_in_a_code_page_needs_the_flag()
    {
        var bytes = TextSource.Named("cp1251")!.GetBytes("state,reward,done\nбаза,1,1\n");
        Reading.Plain.Refuses(bytes, "line 2, column 1", "--encoding");
        Assert.Equal("база>1>!", new Reading { Format = new() { Encoding = TextSource.Named("windows-1251") } }.Of(bytes));
    }

    [Theory]
    [InlineData("obs,reward,new_obs\n\"[1, 2.5]\",7,\"[3, -4]\"\n")]
    [InlineData("obs,reward,next_obs\n[ 1.   2.5],[7.],\"[ 3.\n -4. ]\"\n")]
    [InlineData("State,Reward,NextState\n\"(1, 2.5)\",7,\"(3, -4)\"\n")]
    [InlineData("obs reward next_state\n[[1] [2.5]] 7 [[3] [-4]]\n")]
    [InlineData("""{"obs": [1, 2.5], "rewards": 7, "new_obs": [3, -4], "infos": {"a": [{}], "b \" NaN": NaN, "c": -Infinity}}""")]
    [InlineData("""{"state": {"x": 1, "y": 2.5}, "reward": 7, "next_state": {"y": -4, "x": 3}}""")]
    [InlineData("next_y,x,reward,y,next_x\n-4,1,7,2.5,3\n")]
    public void A_state_may_be_a_list_an_object_or_columns(string text) => Assert.Equal("1/2.5>7>3/-4", Reading.Plain.Of(text));

    [Fact]
    public void A_file_with_no_header_is_read_by_position()
    {
        var reading = Reading.Plain.With(Role.Episode, "1").With(Role.State, "2-3").With(Role.Reward, "3");
        const string Orders = " 0004  2   29.33\r\n 0004  1   14.96\r\n 0021  1    5.00\r\n 0021  1    6.00\r\n";
        Assert.Equal("2/29.33>29.33>1/14.96 1/14.96>14.96>? 1/5>5>1/6 1/6>6>?", reading.Of(Orders));
        Reading.Plain.Refuses("1,2\n3,4\n", "--reward", "by position, from 1 to 2");
    }

    [Fact]
    public void A_first_row_of_names_and_numbers_needs_the_flag()
    {
        const string Text = "x,2024\n1,2\n3,4\n";
        var reading = Reading.Plain.With(Role.Reward, "2");
        reading.Refuses(Text, "line 1", "--header", "--no-header");
        Assert.Equal("1>2>3", (reading with { Format = new() { HasHeader = true } }).Of(Text));
        Assert.Equal("1>2>3", (reading with { Format = new() { SkipLines = 1 } }).Of(Text));
    }

    [Fact]
    public void Columns_that_pandas_numbered_are_not_read_as_a_row()
    {
        Assert.Equal("5>6>7", Reading.Plain.With(Role.Reward, "1").Of(",0,1\n0,5,6\n1,7,8\n"));
        Reading.Plain.With(Role.Reward, "4").Refuses("0,1,2,3\n5,6,7,8\n", "--header");
    }

    [Theory]
    [InlineData("state;reward;done\n1;1.234;1\n", 1.234, 1234)]
    [InlineData("state;reward;done\n1;1,234;1\n", 1234, 1.234)]
    [InlineData("state,reward,done\n1,\"1,234\",1\n", 1234, 1.234)]
    public void A_number_that_could_go_either_way_needs_the_flag(string text, double withPoint, double withComma)
    {
        Reading.Plain.Refuses(text, "line 2, column 2", "--decimal");
        Assert.Equal(withPoint, new Reading { Format = new() { DecimalMark = '.' } }.Steps(Encoding.UTF8.GetBytes(text), out _)[0].Reward);
        Assert.Equal(withComma, new Reading { Format = new() { DecimalMark = ',' } }.Steps(Encoding.UTF8.GetBytes(text), out _)[0].Reward);
    }

    [Fact]
    public void A_decimal_comma_is_found_after_any_number_of_whole_numbers()
    {
        var wholeNumbers = string.Concat(Enumerable.Repeat("1;2;1\n", 1500));
        Assert.EndsWith("1>2.5>! 1>1.234>!", Reading.Plain.Of($"state;reward;done\n{wholeNumbers}1;2,5;1\n1;1,234;1\n"));
    }

    [Fact]
    public void Quotes_keep_delimiters_and_line_breaks_in_a_name()
    {
        Assert.Equal("a,b>1>c\n\"d\" c\n\"d\">2>!", Reading.Plain.Of("state,reward,done\n\"a,b\",1,0\n\"c\n\"\"d\"\"\",2,1\n"));
        Assert.Equal("5\" disk>1>3\" disk 3\" disk>2>!", Reading.Plain.Of("state,reward,done\n5\" disk,1,0\n3\" disk,2,1\n"));
    }

    private static string Lines(Func<string[], string> respell) =>
        string.Concat(Clean.TrimEnd().Split('\n').Select(line => respell(line.Split(',')) + "\n"));

    private static string Numbered(string heading, Func<int, string> number) =>
        string.Concat(Clean.TrimEnd().Split('\n').Select((line, row) => $"{(row == 0 ? heading : number(row))}{line}\n"));
}
