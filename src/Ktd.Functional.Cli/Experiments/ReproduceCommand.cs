using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary><c>ktd reproduce</c>: the paper's experiments, with a verdict on each claim.</summary>
internal static class ReproduceCommand
{
    private const int MaxTrials = 10_000;
    private const int MaxThreads = 1_024;

    private static readonly OrderedDictionary<string, Func<Trials, Findings>> Studies = new(StringComparer.OrdinalIgnoreCase)
    {
        ["tsitsiklis"] = TsitsiklisStudy.Run,
        ["boyan"] = BoyanStudy.Run,
        ["maze"] = MazeStudy.Run,
        ["pendulum"] = PendulumStudies.Optimal,
        ["active"] = PendulumStudies.Active,
        ["perceptron"] = PendulumStudies.Perceptron,
        ["mountain-car"] = MountainCarStudy.Run,
    };

    public static Command Create(Terminal terminal)
    {
        var names = string.Join(", ", Studies.Keys);
        var experiment = new Argument<string?>("EXPERIMENT")
        {
            Description = $"One of {names}. All of them by default.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out")
        {
            Description = "The folder for the report, its figures and their data.",
            HelpName = "DIR",
            Required = true,
        };
        var seed = new Option<long>("--seed") { Description = "The same seed gives the same results. 0 by default.", HelpName = "S" };
        var quick = new Option<bool>("--quick") { Description = $"Runs {Trials.QuickCount} small trials: too few to judge a claim." };
        var count = ExperimentCommands.CountFlag("--trials", "Trials of each experiment. By default 300 for boyan and 100 for the others.");
        var threads = ExperimentCommands.CountFlag("--threads", "One for each core by default. The results do not depend on it.");
        var command = new Command("reproduce", "Runs the paper's experiments, and judges its claims.")
        {
            experiment, folder, seed, quick, count, threads,
        };
        command.SetAction(parsed =>
        {
            var name = parsed.GetValue(experiment);
            var chosen = Studies.Keys.Where(key => name is null || Studies.Comparer.Equals(key, name)).ToList();
            if (chosen.Count == 0)
            {
                throw new UsageException($"Unknown experiment {SafeText.Quote(name)}. Choose from {names}.");
            }

            var trials = new Trials(parsed.GetValue(seed), parsed.GetValue(quick))
            {
                Count = parsed.Count(count, least: 2, most: MaxTrials),
                Threads = parsed.Count(threads, most: MaxThreads) ?? Environment.ProcessorCount,
            };
            Run(terminal, chosen, trials, parsed.GetRequiredValue(folder));
        });
        return command;
    }

    private static void Run(Terminal terminal, List<string> names, Trials trials, string folder)
    {
        var report = PrepareFolder(folder);
        var findings = new OrderedDictionary<string, Findings>();
        foreach (var name in names)
        {
            findings[name] = ProgressBar.Run(terminal, name, progress => Studies[name](trials with { Progress = progress }));
            AtomicFile.WriteText(Path.Combine(folder, $"{findings[name].Stem}.csv"), Reproduction.Csv(findings[name].Figure));
            AtomicFile.WriteText(Path.Combine(folder, $"{findings[name].Stem}.svg"), Svg.Draw(findings[name].Figure) + "\n");
            terminal.Notice($"{name}: {findings[name].Trials} trials done.");
        }

        var reproduction = new Reproduction(trials, findings);
        AtomicFile.WriteText(Path.Combine(folder, "results.json"), reproduction.Json());
        AtomicFile.WriteText(report, reproduction.Html());
        reproduction.WriteVerdicts(terminal.Output);
        terminal.Output.Flush();
        if (trials.Quick)
        {
            terminal.Warn(Reproduction.QuickWarning);
        }

        terminal.Notice($"Wrote {report}");
    }

    /// <summary>Fails before the long work if it could not be saved.</summary>
    private static string PrepareFolder(string folder)
    {
        if (string.IsNullOrWhiteSpace(folder) || folder == "-")
        {
            throw new UsageException($"Cannot write to '{folder}': give --out the name of a folder.");
        }

        if (File.Exists(folder))
        {
            throw new DataException($"Cannot write to {folder}: it is a file, and --out needs a folder.");
        }

        Directory.CreateDirectory(folder);
        var report = Path.Combine(folder, "report.html");
        AtomicFile.CheckTarget(report);
        return report;
    }
}
