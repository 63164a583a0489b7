using System.CommandLine;

namespace Ktd.Functional.Cli;

internal sealed class PredictCommand : Command
{
    private readonly Argument<string> modelPath = new("MODEL");

    private readonly Argument<string[]> paths = new("STATES")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "A table with the model's state columns, in any format of a log; - is standard input. Several, with --last.",
    };

    private readonly Option<bool> last = new("--last") { Description = "Write one row for each episode, valued at its latest row." };
    private readonly InputFlags input;
    private readonly Terminal terminal;

    public PredictCommand(Terminal terminal)
        : base("predict", "Write the input's rows as CSV, with value, std, lower and upper (95%) added.")
    {
        this.terminal = terminal;
        Add(modelPath);
        Add(paths);
        Add(last);
        input = new(this, isLog: false);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        var files = parsed.GetRequiredValue(paths);
        var flags = new LogSettings(input.FormatOf(parsed), input.RolesOf(parsed));
        var model = ModelFile.Load(parsed.GetRequiredValue(modelPath), files[0], terminal);
        var settings = flags.For(model) with { WithActions = !model.Actions.IsEmpty, Learns = false };
        var writer = new PredictionWriter(terminal, model);
        if (parsed.GetValue(last) || settings.Remembered.Timing.Every is not null)
        {
            using var logs = new LogSet(terminal, files, settings);
            EpisodePredictions.Write(logs, model, writer);
            terminal.Output.Flush();
        }
        else if (files is [var path] && settings.Given.Until is null)
        {
            PredictEachRow(path, settings, model, writer);
        }
        else
        {
            var fault = files is [_] ? "--until is for a model fitted with --every." : "Give one table, or several with --last.";
            throw new UsageException(fault);
        }

        writer.TellWarnings();
    }

    private void PredictEachRow(string path, LogSettings settings, FittedModel model, PredictionWriter writer)
    {
        using var table = settings.Open(path, terminal.Input);
        var roles = RoleFinder.OfStates(table, settings.Given, settings.Remembered, settings.WithActions);
        var layout = StateLayout.Match(table, roles[Role.State], model.Columns, Role.State);
        var skipped = new SkippedRows(settings.Format.SkipBadRows);
        var numberColumns = layout.NumberColumns.ToHashSet();
        var stateColumns = roles[Role.State].ToHashSet();
        using var cells = new CellReader(table, numberColumns);

        writer.Header(table.File, table.HasHeader ? table.Headings : table.Names);
        while (cells.Read())
        {
            try
            {
                cells.CheckRow();
                var prediction = Predict(model, layout.Read(cells), cells, roles.Single(Role.Action));
                for (var column = 0; column < table.Names.Length; column++)
                {
                    Echo(writer, cells, column, isNumber: numberColumns.Contains(column), isState: stateColumns.Contains(column));
                }

                writer.End(prediction, table, cells.Line);
            }
            catch (BadRowException bad)
            {
                skipped.Reject(bad);
            }
        }

        terminal.Output.Flush();
        table.Notices.Concat(skipped.Notices).ToList().ForEach(terminal.Notice);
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

    // The output has decimal points, whatever the input had.
    private static void Echo(PredictionWriter writer, CellReader cells, int column, bool isNumber, bool isState)
    {
        var text = cells[column];
        var hasCommas = cells.Numbers.Mark == ',';
        var isNumeral = isNumber && Cell.Truth(text) is null && text is not ['[', ..] && !Cell.IsUnknown(text);
        if (isNumeral && (hasCommas || !Number.TryPlain(text, '.', out _)))
        {
            writer.Csv.Number(cells.Number(column));
        }
        else if (!isState && hasCommas && text.Contains(',') && Number.Under(',', text) is { } number)
        {
            writer.Csv.Number(number);
        }
        else
        {
            writer.Text(text);
        }
    }
}
