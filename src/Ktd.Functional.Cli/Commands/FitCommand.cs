using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class FitCommand : Command
{
    private const int TypicalStates = 15;

    /// <summary>The typical states come from the start of a log, so that showing them costs no second pass.</summary>
    private const int HeadSteps = 20_000;

    private readonly Argument<string[]> paths = new("LOG") { Arity = ArgumentArity.OneOrMore, Description = InputFlags.Formats };
    private readonly Option<string> output = new("--out") { Required = true, HelpName = "MODEL", Description = "Where to save the model." };
    private readonly Option<string> resume = new("--resume") { HelpName = "MODEL", Description = "Go on from this model, as it is set." };

    private readonly Option<string> like =
        new("--like") { HelpName = "MODEL", Description = "Start afresh with this model's features, scaling and settings, to merge." };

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
        learning = new(this);
        input = new(this, isLog: true);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var modelPath = parsed.GetRequiredValue(output);
        var reportPath = parsed.GetValue(report);
        var logPaths = parsed.GetRequiredValue(paths);
        var flags = new LogSettings(input.FormatOf(parsed), input.RolesOf(parsed));
        var earlier = Earlier(parsed);
        var resumed = parsed.GetValue(resume) is null ? null : earlier;
        var options = earlier?.Options ?? learning.OptionsOf(parsed);
        AtomicFile.CheckTarget(modelPath, logPaths);
        if (reportPath is not null)
        {
            AtomicFile.CheckTarget(reportPath, [.. logPaths, modelPath, parsed.GetValue(resume) ?? parsed.GetValue(like)]);
        }

        ModelFile.CheckTarget(modelPath);
        var settings = flags.For(earlier) with { WithActions = options.Algorithm.UsesActions() };
        using var logs = new LogSet(terminal, logPaths, resumed is null ? settings : settings.WithOpenEnd());
        logs.TellRoles();
        var model = logs.Read("Fitting", () => resumed?.Resume(logs.All) ?? earlier?.Refit(logs.All) ?? FittedModel.Fit(options, logs.All));
        model = earlier is null ? logs.Roles.SaveIn(model) : model;
        model = Fingerprints.SaveIn(model, [.. resumed is null ? [] : Fingerprints.In(resumed), .. logs.ReadFingerprints]);
        ModelFile.Save(modelPath, model);
        logs.WarnOfLeaks(options.Discount);
        if (resumed is not null)
        {
            logs.WarnIfLearned(resumed, "Rows that are in both now count twice, which makes the intervals too narrow.");
        }

        Tell(model, modelPath, earlier is null ? parsed : null, options.Algorithm == Algorithm.Auto);

        var states = reportPath is null ? model.Evaluate(logs.Head(HeadSteps)).States : Report(model, logs, reportPath).States;
        terminal.Output.WriteLine("Values of typical states, with 95% intervals:");
        TextTable.Write(terminal.Output, ModelText.Values(model, [.. ModelText.Typical(states, TypicalStates)], out var labels), labels);
    }

    private FittedModel? Earlier(ParseResult parsed)
    {
        var (resumed, pattern) = (parsed.GetValue(resume), parsed.GetValue(like));
        if ((resumed ?? pattern) is not { } path)
        {
            return null;
        }

        if (resumed is not null && pattern is not null)
        {
            throw new UsageException("Give --resume or --like, not both.");
        }

        var model = ModelFile.Load(path, terminal);
        learning.RequireSame(parsed, model.Options, resumed is null ? "--like" : "--resume");
        return model;
    }

    private void Tell(FittedModel model, string path, ParseResult? chosenBy, bool isAuto)
    {
        if (chosenBy is not null)
        {
            terminal.Notice("Settings:");
            TextTable.Write(terminal.Error, ModelText.Choices(model).Select(choice => choice.Prepend("")), labels: 4);
            if (isAuto)
            {
                var flags = ModelText.Flags(model).Concat(learning.TransformFlags(chosenBy));
                terminal.Notice($"To repeat this fit: {string.Join(' ', flags)}");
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
