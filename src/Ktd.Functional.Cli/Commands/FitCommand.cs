using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class FitCommand : Command
{
    private const int TypicalStates = 15;

    /// <summary>The typical states come from the start of a log, so that showing them costs no second pass.</summary>
    private const int HeadSteps = 20_000;

    private readonly Argument<string[]> paths =
        new("LOG") { Arity = ArgumentArity.OneOrMore, Description = "CSV, TSV, aligned text, JSON Lines or Parquet; - is standard input." };
    private readonly Option<string> output = new("--out") { Required = true, HelpName = "MODEL", Description = "Where to save the model." };
    private readonly Option<string> resume = new("--resume") { HelpName = "MODEL", Description = "Go on from this model, with its settings." };
    private readonly Option<string> like =
        new("--like") { HelpName = "MODEL", Description = "Start afresh with this model's features, scaling and settings, for `ktd merge`." };
    private readonly Option<string> report = new("--report") { HelpName = "FILE.html", Description = "Draw the result." };
    private readonly LearningFlags learning;
    private readonly InputFlags input;
    private readonly Terminal terminal;

    public FitCommand(Terminal terminal)
        : base("fit", "Learn values from logs.")
    {
        this.terminal = terminal;
        Add(paths);
        Array.ForEach([output, resume, like, report], Add);
        (learning, input) = (new(this), new(this, isLog: true));
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var (modelPath, reportPath, logPaths) = (parsed.GetRequiredValue(output), parsed.GetValue(report), parsed.GetRequiredValue(paths));
        var (format, roles) = (input.FormatOf(parsed), input.RolesOf(parsed));
        var earlier = Earlier(parsed);
        var options = earlier?.Options ?? learning.OptionsOf(parsed);
        CheckTargets(modelPath, reportPath, logPaths, parsed.GetValue(resume) ?? parsed.GetValue(like));
        ModelFile.CheckTarget(modelPath);

        using var logs = new LogSet(terminal, logPaths, format, roles, earlier, options.Algorithm.UsesActions());
        logs.TellRoles();
        var model = logs.Read("Fitting", () =>
            earlier is null ? FittedModel.Fit(options, logs.All) : parsed.GetValue(resume) is null ? earlier.Refit(logs.All) : earlier.Resume(logs.All));
        model = earlier is null ? logs.First.Roles.SaveIn(model) : model;
        var resumed = parsed.GetValue(resume) is null ? null : earlier;
        model = Fingerprints.SaveIn(model, [.. resumed is null ? [] : Fingerprints.In(resumed), .. logs.ReadFingerprints]);
        ModelFile.Save(modelPath, model);
        if (resumed is not null)
        {
            logs.WarnIfLearned(resumed, "Rows that are in both now count twice, which makes the intervals too narrow.");
        }

        Tell(model, modelPath, earlier is null ? parsed : null);

        var states = reportPath is null ? model.Evaluate(logs.Head(HeadSteps)).States : Report(model, logs, reportPath).States;
        terminal.Output.WriteLine("Values of typical states, with 95% intervals:");
        TextTable.Write(terminal.Output, ModelText.Values(model, [.. ModelText.Typical(states, TypicalStates)], out var labels), labels);
    }

    private static void CheckTargets(string modelPath, string? reportPath, string[] logPaths, string? earlierPath)
    {
        foreach (var (target, others) in new (string?, string?[])[] { (modelPath, logPaths), (reportPath, [.. logPaths, modelPath, earlierPath]) })
        {
            if (target is not null)
            {
                AtomicFile.CheckTarget(target);
                if (others.FirstOrDefault(other => other is not (null or "" or "-") && AtomicFile.Resolve(other) == AtomicFile.Resolve(target)) is { } lost)
                {
                    throw new UsageException($"Writing {target} would replace {lost}, which this command also uses. Choose another name.");
                }
            }
        }
    }

    private FittedModel? Earlier(ParseResult parsed)
    {
        var (resumed, pattern) = (parsed.GetValue(resume), parsed.GetValue(like));
        if ((resumed ?? pattern) is not { } path)
        {
            return null;
        }

        var model =
            resumed is null || pattern is null ? ModelFile.Load(path, terminal) : throw new UsageException("Give --resume or --like, not both.");
        learning.RequireSame(parsed, model.Options, resumed is null ? "--like" : "--resume");
        return model;
    }

    private void Tell(FittedModel model, string path, ParseResult? chosenBy)
    {
        if (chosenBy is not null)
        {
            terminal.Notice("Settings:");
            TextTable.Write(terminal.Error, ModelText.Choices(model).Select(choice => choice.Prepend("")), labels: 4);
            if (model.Choices.Any(choice => choice.Reason is not ("given" or "the default")))
            {
                terminal.Notice($"To repeat this fit: {string.Join(' ', ModelText.Flags(model).Concat(learning.TransformFlags(chosenBy)))}");
            }
        }

        terminal.Warn(model.Warnings);
        terminal.Notice($"Saved {path}: {ModelText.Summary(model)}.");
    }

    private Evaluation Report(FittedModel model, LogSet logs, string path)
    {
        var (evaluation, curve) = logs.Read("Drawing", () => (model.Evaluate(logs.All), model.LearningCurve(logs.All)));
        AtomicFile.WriteText(path, FitReport.Html(model, evaluation, curve, logs.Files));
        terminal.Notice($"Saved {path}.");
        return evaluation;
    }
}
