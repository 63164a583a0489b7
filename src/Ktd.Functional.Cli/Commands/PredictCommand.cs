using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> modelPath = new("MODEL");
    private readonly Argument<string> statesPath =
        new("STATES") { Description = "A table with the model's state columns, in any format of a log; - is standard input." };
    private readonly InputFlags input;
    private readonly Terminal terminal;

    public PredictCommand(Terminal terminal)
        : base("predict", "Write the input's rows as CSV, with value, std, lower and upper (95%) added.")
    {
        this.terminal = terminal;
        Add(modelPath);
        Add(statesPath);
        input = new(this, isLog: false);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var (format, given) = (input.FormatOf(parsed), input.RolesOf(parsed));
        var model = ModelFile.Load(parsed.GetRequiredValue(modelPath), parsed.GetRequiredValue(statesPath), terminal);
        var remembered = Roles.Of(model);
        using var table = Table.Open(parsed.GetRequiredValue(statesPath), terminal.Input, format, [.. given.Names, .. remembered.Names]);
        var casting = Casting.OfStates(table, given, remembered, withActions: !model.Actions.IsEmpty);
        var (layout, action) = (StateLayout.Match(table, casting[Role.State], model.Columns, Role.State), casting.Single(Role.Action));
        var (csv, tally, warnings) =
            (new CsvWriter(terminal.Output), new PassTally(format.SkipBadRows), new Dictionary<WarningKind, (long Rows, string First)>());
        var (numberColumns, stateColumns) = (layout.NumberColumns.ToHashSet(), casting[Role.State].ToHashSet());
        using var cells = new CellReader(table, numberColumns);

        csv.Row(Header(table, model.Actions.IsEmpty ? ["value", "std", "lower", "upper"] : ["value", "std", "lower", "upper", "best_action"]));
        while (cells.Read())
        {
            try
            {
                cells.CheckRow();
                var prediction = Predict(model, layout.Read(cells), cells, action);
                for (var column = 0; column < table.Names.Length; column++)
                {
                    Echo(csv, cells, column, isNumber: numberColumns.Contains(column), isState: stateColumns.Contains(column));
                }

                csv.Number(prediction.Value).Number(prediction.Std).Number(prediction.Lower).Number(prediction.Upper);
                (prediction.BestAction is { } best ? csv.Text(Shown(best)) : csv).EndRow();
                foreach (var warning in prediction.Warnings.IsEmpty ? [] : prediction.Warnings.DistinctBy(warning => warning.Kind))
                {
                    warnings[warning.Kind] = warnings.TryGetValue(warning.Kind, out var seen)
                        ? (seen.Rows + 1, seen.First)
                        : (1, $"{table.Place(cells.Line)}: {warning.Message}");
                }
            }
            catch (BadRowException bad)
            {
                tally.Reject(bad);
            }
        }

        terminal.Output.Flush();
        table.Notices.Concat(tally.SkipNotice()).ToList().ForEach(terminal.Notice);
        foreach (var (rows, first) in warnings.Values)
        {
            terminal.Warn(rows == 1 ? first : $"{first} ({rows:N0} such rows in all)");
        }
    }

    private static Prediction Predict(FittedModel model, Observation state, CellReader cells, int? action)
    {
        try
        {
            return model.Predict(state, cells.OptionalLabel(action));
        }
        catch (KtdException failure)
        {
            throw cells.Bad(failure.Message);
        }
    }

    /// <summary>Scripts find the results by name, so an input column of the same name gives way.</summary>
    private IEnumerable<string> Header(Table table, string[] added)
    {
        var taken = table.Names.Concat(added).ToHashSet();
        foreach (var (column, heading) in (table.HasHeader ? table.Headings : table.Names).Index())
        {
            var name = heading;
            if (added.Contains(name))
            {
                while (!taken.Add(name))
                {
                    name = $"input_{name}";
                }

                terminal.Notice($"{table.File}: column {column + 1} ({heading}) is written as {name}.");
            }

            yield return Shown(name);
        }

        foreach (var name in added)
        {
            yield return name;
        }
    }

    // The output has decimal points, whatever the input had.
    private void Echo(CsvWriter csv, CellReader cells, int column, bool isNumber, bool isState)
    {
        var text = cells[column];
        if (isNumber && (cells.Numbers.Mark == ',' || !Number.TryPlain(text, '.', out _)) && Cell.Truth(text) is null && text is not ['[', ..])
        {
            csv.Number(cells.Number(column));
        }
        else if (!isState && cells.Numbers.Mark == ',' && text.Contains(',') && Number.Under(',', text) is { } number)
        {
            csv.Number(number);
        }
        else
        {
            csv.Text(terminal.WritesToScreen ? SafeText.Line(text.ToString()) : text);
        }
    }

    private string Shown(string text) => terminal.WritesToScreen ? SafeText.Line(text) : text;
}
