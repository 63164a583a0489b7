using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The commands that run environments.</summary>
internal static class ExperimentCommands
{
    public static IEnumerable<Command> Create(Terminal terminal) => [];
}
