using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class MergeCommand : Command
{
    private readonly Argument<string[]> paths =
        new("MODEL") { Arity = ArgumentArity.OneOrMore, Description = "Models with the same features and settings: see `fit --like`." };
    private readonly Option<string> output =
        new("--out") { Required = true, HelpName = "MODEL", Description = "Where to save the joined model." };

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
            var refusal = failure.Refusal as Refusal.Unmergeable;
            var advice = refusal is { RefitHelps: true } ? " That is `ktd fit SHARD --like MODEL`." : "";
            var named = new[] { 0, refusal?.Index ?? 0 }.Distinct().Select(index => $"model {index + 1} is {paths[index]}");
            throw new DataException($"{failure.Message}{advice} ({string.Join("; ", named)})", failure);
        }
    }
}
