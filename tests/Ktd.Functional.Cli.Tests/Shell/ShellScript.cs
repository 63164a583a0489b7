using System.Diagnostics;

namespace Ktd.Functional.Cli.Tests;

/// <summary>Runs the tool as a process of its own. In a script, $0 is the tool's assembly.</summary>
internal static class ShellScript
{
    public static Process Start(Scratch files, string script) =>
        Process.Start(new ProcessStartInfo("sh", ["-c", script, typeof(App).Assembly.Location])
        {
            WorkingDirectory = files.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    public static Outcome Run(Scratch files, string script)
    {
        using var shell = Start(files, script);
        var error = shell.StandardError.ReadToEndAsync();
        var output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return new Outcome(shell.ExitCode, output, error.GetAwaiter().GetResult());
    }
}
