using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class EvaluateCommand : Command
{
    private readonly Argument<string> modelPath = new("MODEL");
    private readonly Argument<string[]> paths =
        new("LOG") { Arity = ArgumentArity.OneOrMore, Description = "Best a log that the model has not learned from." };
    private readonly Option<bool> asJson = new("--json") { Description = "Write JSON." };
    private readonly InputFlags input;
    private readonly Terminal terminal;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Compare predictions with the returns that followed, beside a constant predictor.")
    {
        this.terminal = terminal;
        Add(modelPath);
        Add(paths);
        Add(asJson);
        input = new(this, isLog: true);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var (format, roles) = (input.FormatOf(parsed), input.RolesOf(parsed));
        var model = ModelFile.Load(parsed.GetRequiredValue(modelPath), parsed.GetRequiredValue(paths)[^1], terminal);
        using var logs = new LogSet(terminal, parsed.GetRequiredValue(paths), format, roles, model, withActions: !model.Actions.IsEmpty);
        logs.TellRoles();
        var evaluation = logs.Read("Evaluating", () => model.Evaluate(logs.All));
        terminal.Warn(evaluation.Warnings);
        logs.WarnIfLearned(model, "Rows that it has seen flatter it.");
        if (parsed.GetValue(asJson))
        {
            JsonOutput.Write(terminal.Output, json => WriteJson(json, model, evaluation));
            return;
        }

        TextTable.Write(terminal.Output, ModelText.Scores(evaluation), labels: 3);
        terminal.Output.WriteLine();
        var figure = Wording.Alike(evaluation.Bins.SelectMany(bin => new[] { bin.Predicted, bin.Realised }));
        var bins = evaluation.Bins.Select(bin =>
            new[] { figure(bin.Predicted), figure(bin.Realised), figure(bin.StandardError), $"{bin.Count:N0}" });
        TextTable.Write(terminal.Output, [["predicted", "realised", "standard error", "transitions"], .. bins], labels: 0);
    }

    private static void WriteJson(JsonOutput json, FittedModel model, Evaluation evaluation)
    {
        json.Writer.WriteNumber("transitions", evaluation.Transitions);
        json.Writer.WriteNumber("complete", evaluation.Complete);
        json.Number("error", evaluation.Error);
        json.Number("constant", model.Constant);
        json.Number("constant_error", evaluation.ConstantError);
        json.Number("skill", evaluation.Skill);
        json.Number("bias", evaluation.Bias);
        json.Number("bootstrapped_share", evaluation.BootstrappedShare);
        json.Objects("bins", evaluation.Bins, bin =>
        {
            json.Number("predicted", bin.Predicted);
            json.Number("realised", bin.Realised);
            json.Number("standard_error", bin.StandardError);
            json.Writer.WriteNumber("count", bin.Count);
        });
        json.Objects("drift", evaluation.Drift, point =>
        {
            json.Writer.WriteNumber("step", point.Step);
            json.Number("mean_innovation", point.MeanInnovation);
            json.Number("standard_error", point.StandardError);
        });
        json.Warnings(evaluation.Warnings);
    }
}
