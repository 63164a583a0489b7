using Spectre.Console;

namespace Ktd.Functional.Cli;

/// <summary>A bar on standard error while work runs, if a person is watching. It leaves no trace.</summary>
internal static class ProgressBar
{
    private const string ShowCursor = "\e[?25h";

    /// <summary>Runs the work, which may report the fraction done from any thread. Write nothing to the terminal inside it.</summary>
    public static T Run<T>(Terminal terminal, string title, Func<Action<double>, T> work)
    {
        var console = terminal.ShowsProgress ? Watched(terminal) : null;
        if (console is not { Profile.Capabilities.Ansi: true })
        {
            return work(_ => { });
        }

        using var signals = new StopSignals(() => terminal.Error.Write(ShowCursor));
        return console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(SafeText.Line(title)), maxValue: 1);

                // Just short of the end, since a full bar stops its clock while the work may go on.
                return work(fraction => task.Value = Math.Clamp(fraction, 0, 0.999));
            });
    }

    private static IAnsiConsole Watched(Terminal terminal) => AnsiConsole.Create(new AnsiConsoleSettings
    {
        Out = new AnsiConsoleOutput(terminal.Error),
        Interactive = InteractionSupport.Yes,
    });
}
