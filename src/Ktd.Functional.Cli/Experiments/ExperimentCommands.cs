using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The commands that run environments.</summary>
internal static class ExperimentCommands
{
    public static IEnumerable<Command> Create(Terminal terminal) => [SimulateCommand.Create(terminal), ReproduceCommand.Create(terminal)];

    public static Option<int?> CountFlag(string flag, string description) => new(flag) { Description = description, HelpName = "N" };

    /// <summary>The value of a count, checked if it was given.</summary>
    public static int? Count(this ParseResult parsed, Option<int?> option, int least = 1, int most = int.MaxValue) =>
        parsed.GetValue(option) switch
        {
            var count when count < least => throw new UsageException($"{option.Name} must be at least {least}, but is {count}."),
            var count when count > most => throw new UsageException($"{option.Name} must be at most {most}, but is {count}."),
            var count => count,
        };
}
