namespace Ktd.Functional.Cli.Tests;

/// <summary>Where the tool writes, and where it refuses to.</summary>
public sealed class TargetTests : CommandTest
{
    private const string Log = "state,reward,done\na,1,1\n";
    private const string Command = "fit @data/log.csv --gamma 1 --algorithm ktd-v";

    public TargetTests()
    {
        Directory.CreateDirectory(Files["data/inner"]);
        Files.Write("data/log.csv", Log);
    }

    [LinuxTheory]
    [InlineData("ln -s data link", "link/log.csv")]
    [InlineData("ln -s data/inner link", "link/../log.csv")]
    [InlineData("ln -s data/inner link; ln -s ../log.csv data/inner/up", "link/up")]
    [InlineData("ln data/log.csv hard", "hard")]
    public void An_input_is_not_written_over_under_any_name(string links, string target)
    {
        ShellScript.Run(Files, links).Succeeded();
        Run($"{Command} --out @model --report @{target}").Failed(2, "would replace");
        Run($"fit @data --gamma 1 --out @model --report @{target}").Failed(2, "would replace");
        Assert.Equal(Log, File.ReadAllText(Files["data/log.csv"]));
    }

    [LinuxTheory]
    [InlineData("ln -s data link", "link/model")]
    public void Two_new_outputs_are_not_one_file(string links, string report)
    {
        ShellScript.Run(Files, links).Succeeded();
        Run($"{Command} --out @data/model --report @{report}").Failed(2, "would replace");
    }

    [LinuxTheory]
    [InlineData("ln -s data/inner link", "link/../model")]
    [InlineData("ln -s data/model last; ln -s last first", "first")]
    [InlineData("ln -s data/inner link; ln -s ../model data/inner/up", "link/up")]
    public void Links_lead_where_the_system_takes_them(string links, string target)
    {
        ShellScript.Run(Files, links).Succeeded();
        Run($"{Command} --out @{target}").Succeeded();
        ShellScript.Run(Files, $"test -s data/model && test {target} -ef data/model && test ! -e model").Succeeded();
        Run($"show @{target}").Succeeded();
    }

    [LinuxTheory]
    [InlineData("mkfifo out", 2, "pipe")]
    [InlineData("mkfifo pipe; ln -s pipe out", 2, "pipe")]
    [InlineData("ln -s out out", 1, "loop")]
    public void What_is_no_file_is_refused_and_stays(string script, int code, string cause)
    {
        ShellScript.Run(Files, script).Succeeded();
        Run($"{Command} --out @out").Failed(code, cause);
        ShellScript.Run(Files, "test -p out || test -L out").Succeeded();
    }

    [Theory]
    [InlineData("--out --report", "--out needs a value")]
    [InlineData("--out --no-such-flag", "--out needs a value")]
    [InlineData("--out -h", "--out needs a value")]
    [InlineData("--out @model --report --skip-bad-rows", "--report needs a value")]
    [InlineData("--out @model --resume --header", "--resume needs a value")]
    [InlineData("--out @model --gama", "Unknown flag '--gama'")]
    public void A_flag_is_not_taken_for_a_file(string flags, string message) => Run($"{Command} {flags}").Failed(2, message);

    [Fact]
    public void A_value_that_is_joined_to_its_flag_may_start_with_a_dash() =>
        TryFit("-x,y,reward,done\n1,2,1,1\n", "--gamma 1 --state=-x").Succeeded();
}
