using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class ImproveCommand : DecisionCommand
{
    private const string Method = "It was valued by learning on each half of the episodes and testing on the other.";

    private readonly Option<string> output;

    public ImproveCommand(Terminal terminal)
        : this(terminal, new("--out") { Required = true, HelpName = "MODEL", Description = "Where to save the policy, for predict." })
    {
    }

    private ImproveCommand(Terminal terminal, Option<string> output)
        : base("improve", "Learn a better policy from logs with actions, and test it on held-out episodes.", terminal, output)
    {
        this.output = output;
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var options = OptionsOf(parsed);
        var modelPath = parsed.GetRequiredValue(output);
        AtomicFile.CheckTarget(modelPath, PathsOf(parsed));
        ModelFile.CheckTarget(modelPath);
        using var logs = Open(parsed, reserved: [], otherFiles: [modelPath]);
        logs.TellRoles();
        var (policy, comparison) = logs.Read("Improving", () => Decide.Improve(options, logs.All));
        ModelFile.Save(modelPath, policy.WithNotes(logs.Roles.Notes()));
        Terminal.Notice($"Saved {modelPath}.");
        Show(parsed, logs, comparison, Method);
    }
}
