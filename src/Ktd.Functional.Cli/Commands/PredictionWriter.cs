namespace Ktd.Functional.Cli;

/// <summary>Writes a fitted model's value of each row, with its interval.</summary>
internal sealed class PredictionWriter(Terminal terminal, FittedModel model) : ResultWriter(terminal)
{
    private static readonly string[] Results = ["value", "std", "lower", "upper"];

    private Prediction? prediction;

    protected override string[] Added => model.Actions.IsEmpty ? Results : [.. Results, "best_action"];

    public override void Prepare(Observation state, string? action) => prediction = model.Predict(state, action);

    public override void PrepareLast(in LogRow row) => prediction = model.PredictAt(row);

    protected override IEnumerable<FitWarning> WriteResult()
    {
        var result = prediction!;
        Csv.Number(result.Value).Number(result.Std).Number(result.Lower).Number(result.Upper);
        if (result.BestAction is { } best)
        {
            Text(best);
        }

        return result.Warnings.IsEmpty ? [] : result.Warnings.DistinctBy(warning => warning.Kind);
    }
}
