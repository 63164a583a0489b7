using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class MergeCommand : Command
{
    private readonly Argument<string[]> paths =
        new("MODEL") { Arity = ArgumentArity.OneOrMore, Description = "Models with the same features and settings: see `fit --like`." };
    private readonly Option<string> output = new("--out") { Required = true, HelpName = "MODEL", Description = "Where to save the joined model." };

    public MergeCommand(Terminal terminal)
        : base("merge", "Join models that were fitted on separate episodes.")
    {
        Add(paths);
        Add(output);
        SetAction(parsed =>
        {
            var target = parsed.GetRequiredValue(output);
            ModelFile.CheckTarget(target);
            var merged = Merge(parsed.GetRequiredValue(paths), terminal);
            ModelFile.Save(target, merged);
            terminal.Warn(merged.Warnings);
            terminal.Notice($"Saved {target}: {ModelText.Summary(merged)}.");
        });
    }

    private static FittedModel Merge(string[] paths, Terminal terminal)
    {
        var models = Array.ConvertAll(paths, path => ModelFile.Load(path, terminal));
        try
        {
            return Fingerprints.SaveIn(FittedModel.Merge(models), models.SelectMany(Fingerprints.In));
        }
        catch (KtdException failure)
        {
            // The library knows the models only by their numbers, and has no flags.
            var named =
                paths.Index().Where(path => path.Index == 0 || failure.Message.Contains($" {path.Index + 1} ", StringComparison.Ordinal)).Take(3);
            var advice = failure.Message.Contains("like one model", StringComparison.Ordinal) ? " That is `ktd fit SHARD --like MODEL`." : "";
            throw new DataException(
                $"{failure.Message}{advice} ({string.Join("; ", named.Select(path => $"model {path.Index + 1} is {path.Item}"))})", failure);
        }
    }
}
