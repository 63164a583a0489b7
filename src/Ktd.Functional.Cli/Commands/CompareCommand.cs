using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class CompareCommand : DecisionCommand
{
    private readonly Option<string[]> policies;
    private readonly Option<string> propensity;

    public CompareCommand(Terminal terminal)
        : this(terminal, PolicyFlag(), PropensityFlag())
    {
    }

    private CompareCommand(Terminal terminal, Option<string[]> policies, Option<string> propensity)
        : base("compare", "Estimate what other policies would earn, from logs with actions.", terminal, policies, propensity)
    {
        this.policies = policies;
        this.propensity = propensity;
        SetAction(Run);
    }

    private static Option<string[]> PolicyFlag() => new("--policy")
    {
        Required = true,
        HelpName = "P",
        Description = "always:ACTION, column:NAME, a table of states with action and perhaps probability, or a model. Repeat it for more.",
    };

    private static Option<string> PropensityFlag() =>
        new("--propensity") { HelpName = "column", Description = "The probability of each logged action, for a doubly robust check." };

    private void Run(ParseResult parsed)
    {
        var options = OptionsOf(parsed);
        var sources = Array.ConvertAll(parsed.GetRequiredValue(policies), PolicySource.Parse);
        var propensityColumn = parsed.GetValue(propensity);
        var reserved = sources.Select(source => source.Column).Append(propensityColumn).OfType<string>();
        using var logs = Open(parsed, reserved, sources.Select(source => source.Path).OfType<string>());
        logs.TellRoles();
        var named = Array.ConvertAll(sources, source => source.Load(logs, Terminal));
        var comparison = logs.Read("Comparing", () =>
        {
            var propensities = propensityColumn is null ? null : logs.ProbabilitiesIn(propensityColumn);
            return Decide.Compare(options with { Propensities = propensities }, named, logs.All);
        });
        Show(parsed, logs, comparison);
    }
}
