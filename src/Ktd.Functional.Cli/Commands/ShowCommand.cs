using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class ShowCommand : Command
{
    private const int MostParameters = 30;

    private readonly Argument<string> modelPath = new("MODEL");
    private readonly Option<bool> asJson = new("--json") { Description = "Write JSON, with every parameter and their covariance." };

    public ShowCommand(Terminal terminal)
        : base("show", "Describe a model.")
    {
        Add(modelPath);
        Add(asJson);
        SetAction(parsed =>
        {
            var model = ModelFile.Load(parsed.GetRequiredValue(modelPath), terminal);
            if (parsed.GetValue(asJson))
            {
                JsonOutput.Write(terminal.Output, json => WriteJson(json, model));
            }
            else
            {
                WriteText(terminal.Output, model);
            }
        });
    }

    private static void WriteText(TextWriter output, FittedModel model)
    {
        output.WriteLine(ModelText.Summary(model));
        output.WriteLine();
        var state = SafeText.List(model.Columns.Select(column => column.Kind == ColumnKind.Text ? $"{column.Name} (text)" : column.Name));
        string[][] actions = model.Actions.IsEmpty ? [] : [["actions", SafeText.List(model.Actions)]];
        TextTable.Write(output, [["state", state], .. actions, ["mean return", Wording.Figure(model.Constant)]], labels: 2);
        output.WriteLine();
        TextTable.Write(output, [.. ModelText.Choices(model), .. ModelText.Transform(model)], labels: 3);
        output.WriteLine();
        if (model.Explain() is { } explanation)
        {
            ExplanationText.Write(output, explanation);
        }
        else
        {
            WriteParameters(output, model);
        }

        foreach (var warning in model.Warnings)
        {
            output.WriteLine($"\nwarning: {SafeText.Line(warning.Message)}");
        }
    }

    private static void WriteParameters(TextWriter output, FittedModel model)
    {
        var (names, mean) = (model.ParameterNames, model.Mean);
        var parameters = names.Take(MostParameters).Select((name, i) => new[] { SafeText.Shorten(name), Wording.Figure(mean[i]) });
        TextTable.Write(output, [["parameter", "mean"], .. parameters], labels: 1);
        if (names.Length > MostParameters)
        {
            output.WriteLine($"... and {names.Length - MostParameters:N0} more, which --json lists.");
        }
    }

    private static void WriteJson(JsonOutput json, FittedModel model)
    {
        var (writer, options) = (json.Writer, model.Options);
        writer.WriteString("algorithm", options.Algorithm.Name());
        writer.WriteString("features", options.Features.ToString());
        json.Number("gamma", options.Discount);
        json.Number("prior_mean", options.PriorMean);
        json.Number("prior_variance", options.PriorVariance);
        json.Number("noise", options.NoiseVariance);
        json.Number("lambda", options.Lambda);
        json.Number("eta", options.Eta);
        json.Number("process_noise", options.ProcessNoise);
        json.Number("learning_rate", options.LearningRate);
        var transform = ModelText.TransformOf(model);
        json.Number("alpha", transform.Alpha);
        json.Number("beta", transform.Beta);
        json.Number("kappa", transform.Kappa);
        writer.WriteNumber("steps", model.Steps);
        writer.WriteNumber("episodes", model.Episodes);
        json.Number("constant", model.Constant);
        json.Objects("columns", model.Columns, column =>
        {
            writer.WriteString("name", column.Name);
            writer.WriteString("kind", column.Kind == ColumnKind.Text ? "text" : "number");
        });
        json.Texts("actions", model.Actions);
        json.Objects("choices", model.Choices, choice =>
        {
            writer.WriteString("setting", choice.Setting);
            writer.WriteString("value", choice.Value);
            writer.WriteString("reason", choice.Reason);
        });
        json.Warnings(model.Warnings);
        if (model.Explain() is { } explanation)
        {
            ExplanationText.Write(json, explanation);
        }

        json.Texts("parameters", model.ParameterNames);
        writer.WritePropertyName("mean");
        json.Numbers(model.Mean);
        if (model.Covariance() is not { } covariance)
        {
            writer.WriteNull("covariance");
            return;
        }

        writer.WriteStartArray("covariance");
        var indices = Enumerable.Range(0, covariance.GetLength(0));
        foreach (var row in indices)
        {
            json.Numbers(indices.Select(column => covariance[row, column]));
        }

        writer.WriteEndArray();
    }
}
