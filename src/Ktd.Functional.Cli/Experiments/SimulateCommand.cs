using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary><c>ktd simulate</c>: writes one of the <see cref="SimulatedLogs"/> to standard output.</summary>
internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var names = string.Join(", ", SimulatedLogs.ByName.Keys);
        var environment = new Argument<string>("ENVIRONMENT") { Description = $"One of {names}." };
        var episodes = ExperimentCommands.CountFlag("--episodes", "How many episodes, or customers. 100 by default.");
        var seed = new Option<long>("--seed") { Description = "The same seed gives the same log. 0 by default.", HelpName = "S" };
        var maxSteps = ExperimentCommands.CountFlag(
            "--max-steps",
            "Truncates an episode of this length. By default 36 months for subscriptions, 100 for tsitsiklis and 1000 for mountain-car.");
        var switchAfter = ExperimentCommands.CountFlag("--switch-after", "For boyan: the rewards grow tenfold after this many episodes.");
        var truth = new Option<bool>("--truth") { Description = "For machines: adds the true expected life, to check predictions by." };

        var command = new Command("simulate", "Writes a simulated log to standard output, as CSV.")
        {
            environment, episodes, seed, maxSteps, switchAfter, truth,
        };
        command.SetAction(parsed =>
        {
            var name = parsed.GetRequiredValue(environment).ToLowerInvariant();
            if (!SimulatedLogs.ByName.TryGetValue(name, out var write))
            {
                throw new UsageException($"Unknown environment {SafeText.Quote(name)}. Choose from {names}.");
            }

            var run = new Simulation(
                new(terminal.Output),
                RandomSource.FromSeed(parsed.GetValue(seed)),
                parsed.Count(episodes) ?? 100,
                parsed.Count(maxSteps),
                parsed.Count(switchAfter),
                parsed.GetValue(truth));
            RequireApplicable(run, name);
            write(run);
        });
        return command;
    }

    private static void RequireApplicable(Simulation run, string name)
    {
        if (run.SwitchAfter is not null && (name != "boyan" || run.MaxSteps is not null))
        {
            throw new UsageException("--switch-after is only for boyan, and without --max-steps.");
        }

        if (run.ShowsTruth && name != "machines")
        {
            throw new UsageException("--truth is only for machines.");
        }
    }
}
