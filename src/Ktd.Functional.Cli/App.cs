using System.CommandLine;
using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>The tool's entry point, and the one place that turns a failure into a message and an exit code.</summary>
internal static class App
{
    private const int Done = 0;
    private const int BadData = 1;
    private const int BadUsage = 2;

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        // The culture flows to every thread that a command starts, so 20.7 is read and written alike under any locale.
        var culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            var code = Dispatch(arguments, terminal);
            terminal.Output.Flush();
            return code;
        }
        catch (Exception failure)
        {
            return Report(failure, terminal);
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    private static int Dispatch(IReadOnlyList<string> arguments, Terminal terminal)
    {
        var root = new RootCommand("Learns what a state is worth from a log of transitions.")
        {
            new FitCommand(terminal),
            new PredictCommand(terminal),
            new EvaluateCommand(terminal),
            new CompareCommand(terminal),
            new ImproveCommand(terminal),
            new ShowCommand(terminal),
            new MergeCommand(terminal),
        };
        foreach (var command in ExperimentCommands.Create(terminal))
        {
            root.Add(command);
        }

        if (arguments.Count == 0)
        {
            root.Parse("--help").Invoke(new InvocationConfiguration { Output = terminal.Error });
            return BadUsage;
        }

        // Without this, a file or column whose name starts with @ would be read as a file of arguments.
        var parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (Misuse.In(parsed, arguments) is { } problem)
        {
            var help = parsed.CommandResult.Command == root ? "ktd --help" : $"ktd {parsed.CommandResult.Command.Name} --help";
            throw new UsageException($"{problem} See `{help}`.");
        }

        return parsed.Invoke(new InvocationConfiguration
        {
            Output = terminal.Output,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        });
    }

    private static int Report(Exception failure, Terminal terminal)
    {
        while (failure is AggregateException { InnerException: { } inner })
        {
            failure = inner;
        }

        // Whoever was reading, such as `head`, has all that it wants.
        if (Terminal.IsClosedPipe(failure))
        {
            return Done;
        }

        var (code, message) = failure switch
        {
            UsageException or KtdException { Kind: ErrorKind.InvalidSetting } => (BadUsage, failure.Message),
            DataException or KtdException or IOException or UnauthorizedAccessException => (BadData, failure.Message),
            OutOfMemoryException => (BadData, "Out of memory. Use features with fewer parameters."),
            _ => (BadData, $"A fault in ktd itself ({failure.GetType().Name}): {failure.Message}"),
        };
        try
        {
            terminal.Output.Flush();
        }
        catch (IOException)
        {
            // The failure at hand is the one to tell.
        }

        terminal.Error.WriteLine($"error: {SafeText.Line(message)}");
        return code;
    }
}
