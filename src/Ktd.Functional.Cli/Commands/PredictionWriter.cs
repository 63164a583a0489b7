namespace Ktd.Functional.Cli;

/// <summary>Writes predictions as CSV, after whatever cells the caller puts first, and keeps count of their warnings.</summary>
internal sealed class PredictionWriter(Terminal terminal, FittedModel model)
{
    private readonly Dictionary<WarningKind, (long Rows, string First)> warnings = [];

    public CsvWriter Csv { get; } = new(terminal.Output);

    /// <summary>Scripts find the results by name, so an input column of the same name gives way.</summary>
    public void Header(string file, IReadOnlyList<string> headings)
    {
        string[] results = ["value", "std", "lower", "upper"];
        string[] added = model.Actions.IsEmpty ? results : [.. results, "best_action"];
        var taken = headings.Concat(added).ToHashSet();
        foreach (var (column, heading) in headings.Index())
        {
            var name = heading;
            if (added.Contains(name))
            {
                while (!taken.Add(name))
                {
                    name = $"input_{name}";
                }

                terminal.Notice($"{file}: column {column + 1} ({heading}) is written as {name}.");
            }

            Text(name);
        }

        Csv.Row(added);
    }

    public void Text(ReadOnlySpan<char> text) => Csv.Text(terminal.WritesToScreen ? SafeText.Line(text.ToString()) : text);

    /// <summary>Ends the row of this line of the table.</summary>
    public void End(Prediction prediction, Table table, long line)
    {
        Csv.Number(prediction.Value).Number(prediction.Std).Number(prediction.Lower).Number(prediction.Upper);
        if (prediction.BestAction is { } best)
        {
            Text(best);
        }

        Csv.EndRow();
        foreach (var warning in prediction.Warnings.IsEmpty ? [] : prediction.Warnings.DistinctBy(warning => warning.Kind))
        {
            warnings[warning.Kind] = warnings.TryGetValue(warning.Kind, out var seen)
                ? (seen.Rows + 1, seen.First)
                : (1, $"{table.Place(line)}: {warning.Message}");
        }
    }

    public void TellWarnings()
    {
        foreach (var (rows, first) in warnings.Values)
        {
            terminal.Warn(rows == 1 ? first : $"{first} ({rows:N0} such rows in all)");
        }
    }
}
