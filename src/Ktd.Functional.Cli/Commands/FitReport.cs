namespace Ktd.Functional.Cli;

/// <summary>The page that `fit --report` writes.</summary>
internal static class FitReport
{
    private const int DrawnStates = 25;

    private const string OfValues = "Each interval holds the expected return with 95% confidence. Single returns vary far more.";
    private const string OfCurve = "The error on a held-out fifth of the log. If it still falls at the right, more data will help.";
    private const string OfReturns =
        "Transitions in groups of like predictions, with two standard errors. A sound model stays on the dashed line.";

    public static string Html(FittedModel model, Evaluation evaluation, IReadOnlyList<CurvePoint> curve, IEnumerable<string> files)
    {
        var page = new HtmlPage($"Values from {SafeText.List(files.Select(file => Path.GetFileName(file)))}");
        var discount = $"{model.Options.Discount} per {model.Content.History.Timing.Step}";
        page.Paragraph($"{ModelText.Summary(model)}. A value is the expected sum of the rewards to come, with a discount of {discount}.");
        foreach (var warning in model.Warnings.Concat(evaluation.Warnings).DistinctBy(warning => warning.Kind))
        {
            page.Paragraph(warning.Message, Tone.Caution);
        }

        var states = ModelText.Typical(evaluation.States, DrawnStates).ToList();
        var values = ModelText.Values(model, states, out var labels);
        page.Heading("Values")
            .Figure(ValueChart(model, evaluation, states), OfValues)
            .Table(values[0], Cells(values.Skip(1)), labels);
        if (model.Explain() is { } explanation)
        {
            ExplanationText.Add(page, explanation);
        }

        page.Heading("Predicted against realised returns")
            .Figure(ReturnChart(evaluation), OfReturns)
            .Table(["measure", "figure", "meaning"], Cells(ModelText.Scores(evaluation)))
            .Paragraph("The model has learned from these returns, which flatters it. The fair test is ktd evaluate on another log.")
            .Heading("Learning curve");
        if (curve.Count == 0)
        {
            page.Paragraph("The log is too short to hold any of it out.");
        }
        else
        {
            page.Figure(CurveChart(curve), OfCurve);
        }

        return page.Heading("Drift")
            .Figure(DriftChart(evaluation),
                "Mean innovation r + γ·V(s′) − V(s) along the log, with two standard errors. A long run on one side of zero shows a drift.")
            .Heading("Settings")
            .Table(["flag", "value", "why"], Cells(ModelText.Choices(model)))
            .ToString();
    }

    private static IEnumerable<IEnumerable<TableCell>> Cells(IEnumerable<string[]> rows) =>
        rows.Select(row => row.Select(cell => new TableCell(cell)));

    private static ChartPoint Banded(double x, Prediction prediction) => new(x, prediction.Value, prediction.Lower, prediction.Upper);

    private static ChartPoint Around(double x, double y, double error) => new(x, y, y - (2 * error), y + (2 * error));

    private static Chart ValueChart(FittedModel model, Evaluation evaluation, List<StateValue> states)
    {
        if (model.Columns is [{ Kind: ColumnKind.Number } only])
        {
            var points = evaluation.States.Select(state => Banded(state.State.Numbers[0], state.Prediction)).OrderBy(point => point.X);
            return new(new($"state: {SafeText.Shorten(only.Name)}"), new("value"), [new(null, [.. points])]);
        }

        var names = states.Select((state, i) =>
            model.Columns.Length > 3 ? $"{i + 1}" : string.Join(", ", StateLayout.Spell(state.State, model.Columns, Wording.Figure)));
        var title = model.Columns.Length > 3 ? "row of the table below" : SafeText.List(model.Columns.Select(column => column.Name));
        var dots = new ChartSeries(null, [.. states.Select((state, i) => Banded(i, state.Prediction))], SeriesStyle.Dots);
        return new(new(title) { Labels = [.. names] }, new("value"), [dots]);
    }

    private static Chart ReturnChart(Evaluation evaluation)
    {
        var (bins, ends) = (evaluation.Bins, new[] { evaluation.Bins[0].Predicted, evaluation.Bins[^1].Predicted });
        return new(new("predicted value"), new("mean realised return"),
        [
            new(null, [.. bins.Select(bin => Around(bin.Predicted, bin.Realised, bin.StandardError))], SeriesStyle.Dots),
            new(null, [.. ends.Select(end => new ChartPoint(end, end))], SeriesStyle.Reference),
        ]);
    }

    private static ChartAxis LearnedFrom => new("transitions learned from") { Logarithmic = true };

    private static Chart CurveChart(IReadOnlyList<CurvePoint> curve) => new(LearnedFrom, new("held-out error"),
    [
        new("model", [.. curve.Select(point => new ChartPoint(point.Steps, point.Error))]),
        new("constant", [.. curve.Select(point => new ChartPoint(point.Steps, point.ConstantError))], SeriesStyle.Reference),
    ]);

    private static Chart DriftChart(Evaluation evaluation) => new(new("transition"), new("mean innovation"),
    [
        new(null, [.. evaluation.Drift.Select(point => Around(point.Step, point.MeanInnovation, point.StandardError))]),
        new(null, [new(0, 0), new(evaluation.Transitions, 0)], SeriesStyle.Reference),
    ]);
}
