namespace Ktd.Functional.Cli.Tests;

/// <summary>What only a real process shows: its pipes, its terminal and its native libraries.</summary>
public sealed class ProcessTests : CommandTest
{
    private const string HideCursor = "\e[?25l";
    private const string ShowCursor = "\e[?25h";

    [LinuxTheory]
    [InlineData(30_000)]
    public void Pipes_that_do_not_block_lose_no_rows(int rows)
    {
        Fit("state,reward,done\na,1,1\n", "--gamma 1");

        // dd leaves both pipes non-blocking. The tool finds its input empty, and then its output full.
        const string Script = """
            { echo state; sleep 1; cat rows; } |
            { dd iflag=nonblock oflag=nonblock count=0 status=none; dotnet "$0" predict model -; } |
            { read -r header; sleep 0.5; wc -l; }
            """;
        Files.Write("rows", Repeat("a\n", rows));
        Assert.Equal(new Outcome(0, $"{rows}\n", ""), ShellScript.Run(Files, Script));
    }

    [LinuxTheory]
    [InlineData("TERM")]
    public void The_cursor_comes_back_after_a_signal(string signal)
    {
        Files.Write("log.csv", $"state,reward,done\n{string.Concat(Enumerable.Range(0, 300_000).Select(row => $"s{row % 1500},1,1\n"))}");
        Files.Write("fit", """echo $$ >pid; exec dotnet "$TOOL" fit log.csv --gamma 1 --algorithm ktd-v --out model""");
        using var terminal = ShellScript.Start(Files, """TOOL=$0 TERM=xterm exec script -qec 'sh fit' /dev/null""");
        var screen = "";
        while (!screen.EndsWith(HideCursor, StringComparison.Ordinal) && terminal.StandardOutput.Read() is >= 0 and var letter)
        {
            screen += (char)letter;
        }

        ShellScript.Run(Files, $"kill -{signal} $(cat pid)").Succeeded();
        Assert.Contains(ShowCursor, terminal.StandardOutput.ReadToEnd(), StringComparison.Ordinal);
        Assert.False(File.Exists(Files["model"]));
    }

    [LinuxTheory]
    [InlineData("parquet/done_v1.parquet", "book.xlsx")]
    public void Without_the_native_library_only_Parquet_is_refused(string parquet, string other)
    {
        ShellScript.Run(Files, """from=$(dirname "$0"); cp "$from"/*.dll "$from"/ktd.*.json .; cp -r "$from"/cases .""").Succeeded();
        ShellScript.Run(Files, $"dotnet ktd.dll fit cases/{parquet} --gamma 1 --out model").Failed(1, "does not load", "CSV");
        ShellScript.Run(Files, $"dotnet ktd.dll fit cases/{other} --gamma 1 --algorithm ktd-v --out model").Succeeded();
    }
}
