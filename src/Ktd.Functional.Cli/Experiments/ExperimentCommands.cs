using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The commands that run environments.</summary>
internal static class ExperimentCommands
{
    public static IEnumerable<Command> Create(Terminal terminal) => [SimulateCommand.Create(terminal)];

    /// <summary>The value of a count, which must be at least 1 if it was given.</summary>
    public static int? Count(this ParseResult parsed, Option<int?> option) =>
        parsed.GetValue(option) is var count && count < 1 ? throw new UsageException($"{option.Name} must be at least 1, but is {count}.") : count;
}
