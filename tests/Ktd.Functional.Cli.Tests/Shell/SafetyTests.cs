using System.Diagnostics;

namespace Ktd.Functional.Cli.Tests;

/// <summary>A test that needs Linux's signals and limits.</summary>
public sealed class LinuxTheoryAttribute : TheoryAttribute
{
    public LinuxTheoryAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Needs Linux.";
}

/// <summary>Whatever goes wrong, the model that was there stays as it was.</summary>
public sealed class SafetyTests : CommandTest
{
    private const string Flags = "--gamma 1 --algorithm ktd-v";
    private readonly byte[] before;

    public SafetyTests() => before = File.ReadAllBytes(Fit("state,reward,done\na,1,1\n", Flags));

    [Theory]
    [InlineData(Flags)]
    [InlineData("--resume @model")]
    public void A_bad_cell_leaves_the_model(string flags)
    {
        TryFit($"state,reward,done\n{Repeat("a,1,1\n", 5000)}a,x,1\n", flags).Failed(1, "model.csv, line 5002, column 2 (reward)");
        AssertUntouched();
    }

    [Fact]
    public void A_write_that_fails_half_way_leaves_the_model()
    {
        var failure = Assert.Throws<DataException>(() => AtomicFile.Write(Files["model"], stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));
        Assert.Contains("No space left", failure.Message);
        AssertUntouched();
    }

    /// <summary>At the limit on a file's size the system kills the process or, if it ignores that signal, fails the write.</summary>
    [LinuxTheory]
    [InlineData("", 128 + 25)]
    [InlineData("trap '' XFSZ;", 1)]
    public void A_kill_or_a_full_disk_while_saving_leaves_the_model(string trap, int code)
    {
        Files.Write("model.csv", $"state,reward,done\n{string.Concat(Enumerable.Range(0, 100).Select(i => $"s{i},1,1\n"))}");
        const string Limited = "ulimit -c 0; ulimit -f 8; DOTNET_EnableWriteXorExecute=0";
        using var fit = Start($"{trap} {Limited} exec dotnet \"$0\" fit model.csv {Flags} --out model");
        var error = fit.StandardError.ReadToEnd();
        fit.WaitForExit();
        Assert.Equal(code, fit.ExitCode);
        Assert.Equal(code == 1, error.Contains("error: Cannot write model, which is left as it was"));
        Assert.Equal(before, File.ReadAllBytes(Files["model"]));
    }

    [LinuxTheory]
    [InlineData("INT", 128 + 2)]
    [InlineData("KILL", 128 + 9)]
    public void A_signal_while_reading_leaves_the_model_and_no_copy_of_the_input(string signal, int code)
    {
        using var fit = Start($"TMPDIR=. DOTNET_EnableDiagnostics=0 exec env --default-signal=INT dotnet \"$0\" fit - {Flags} --out model");

        // More than a pipe holds, so the tool is reading by the time that this returns.
        fit.StandardInput.Write($"state,reward,done\n{Repeat("a,1,1\n", 50_000)}");
        using var kill = Start($"kill -{signal} {fit.Id}");
        Assert.True(fit.WaitForExit(TimeSpan.FromMinutes(1)));
        Assert.Equal(code, fit.ExitCode);
        AssertUntouched();
    }

    [LinuxTheory]
    [InlineData("predict model states.csv")]
    public void A_closed_pipe_ends_the_command_quietly(string command)
    {
        Files.Write("states.csv", $"state\n{Repeat("a\n", 50_000)}a,bad row that is never reached\n");
        using var predict = Start($"exec dotnet \"$0\" {command}");
        Assert.Equal("state,value,std,lower,upper", predict.StandardOutput.ReadLine());
        predict.StandardOutput.Close();
        Assert.Equal("", predict.StandardError.ReadToEnd());
        predict.WaitForExit();
        Assert.Equal(0, predict.ExitCode);
    }

    [Theory]
    [InlineData("--out @model.csv", 2, "would replace")]
    [InlineData("--out @model --report @model", 2, "would replace")]
    [InlineData("--out @model --report @nowhere/report.html", 1, "does not exist")]
    public void A_bad_target_is_refused_before_any_work(string targets, int code, string why)
    {
        var fit = Run($"fit @model.csv {Flags} --noise 5 {targets}");
        fit.Failed(code, why);
        Assert.DoesNotContain("Columns", fit.Error);
        AssertUntouched();
    }

    [Fact]
    public void A_cut_or_altered_model_is_refused()
    {
        Tool.Run("show", Files.Write("cut", before[..^1])).Failed(1, "cut is not a usable model");
        Tool.Run("show", Files.Write("altered", [.. before[..40], (byte)~before[40], .. before[41..]])).Failed(1, "not a usable model");
        Run("show @model.csv").Failed(1, "model.csv is not a usable model");
        Run("predict @model.csv @model").Failed(2, "The model comes first");
        Run($"fit @model.csv {Flags} --out @cut").Succeeded();
    }

    [Theory]
    [InlineData($"fit @model.csv {Flags} --out @other.csv")]
    [InlineData("merge @model --out @other.csv")]
    public void Only_a_model_or_an_empty_file_is_replaced(string line)
    {
        Files.Write("other.csv", "x,reward\n");
        Run(line).Failed(2, "other.csv, which is not a model");
        Assert.Equal("x,reward\n", File.ReadAllText(Files["other.csv"]));
        Files.Write("other.csv", "");
        Run(line).Succeeded();
    }

    private void AssertUntouched()
    {
        Assert.Equal(before, File.ReadAllBytes(Files["model"]));
        Assert.Equal(["model", "model.csv"], Directory.GetFiles(Files.Folder).Select(Path.GetFileName).Order());
    }

    private Process Start(string script) => ShellScript.Start(Files, script);
}
