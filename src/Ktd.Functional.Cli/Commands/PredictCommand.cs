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
        : base("predict", "Write the input's rows as CSV, with value, std, lower and upper (95%) added, or else a policy's best action.")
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
        var (settings, writer) = Load(parsed.GetRequiredValue(modelPath), files[0], flags with { Learns = false });
        if (parsed.GetValue(last) || settings.Remembered.Timing.Every is not null)
        {
            using var logs = new LogSet(terminal, files, settings);
            EpisodePredictions.Write(logs, writer);
            terminal.Output.Flush();
        }
        else if (files is [var history] && settings is { Given.Until: null, Recall: not null })
        {
            PredictWithPast(history, settings, writer);
        }
        else if (files is [var path] && settings.Given.Until is null)
        {
            PredictAlone(path, settings, writer);
        }
        else
        {
            var fault = files is [_] ? "--until is for a model fitted with --every." : "Give one table, or several with --last.";
            throw new UsageException(fault);
        }

        writer.TellWarnings();
    }

    private (LogSettings, ResultWriter) Load(string path, string tablePath, LogSettings flags)
    {
        ModelFile.RequireOrder(path, tablePath);
        var saved = ModelFile.LoadAny(path, terminal);
        if (saved is ImprovedPolicy policy)
        {
            return (flags.For(policy), new AdviceWriter(terminal, policy));
        }

        var model = (FittedModel)saved;
        return (flags.For(model) with { WithActions = !model.Actions.IsEmpty }, new PredictionWriter(terminal, model));
    }

    private void PredictAlone(string path, LogSettings settings, ResultWriter writer)
    {
        using var table = settings.Open(path, terminal.Input);
        var skipped = PredictEachRow(table, settings, writer, extended: null);
        table.Notices.Concat(skipped.Notices).ToList().ForEach(terminal.Notice);
    }

    private void PredictWithPast(string path, LogSettings settings, ResultWriter writer)
    {
        using var logs = new LogSet(terminal, [path], settings);
        using var extended = logs.ReadStates().GetEnumerator();
        PredictEachRow(logs.First.First.Table, settings, writer, extended);
    }

    /// <param name="extended">For a model with memory, the rows with their whole states, but for any that are skipped.</param>
    private SkippedRows PredictEachRow(Table table, LogSettings settings, ResultWriter writer, IEnumerator<LogRow>? extended)
    {
        var roles = RoleFinder.OfStates(table, settings.Given, settings.Remembered, settings.WithActions);
        var layout = StateLayout.Match(table, roles[Role.State], settings.Columns!, Role.State);
        var skipped = new SkippedRows(settings.Format.SkipBadRows);
        var numberColumns = layout.NumberColumns.ToHashSet();
        var stateColumns = roles[Role.State].ToHashSet();
        using var cells = new CellReader(table, numberColumns);

        writer.Header(table.File, table.HasHeader ? table.Headings : table.Names);
        var hasMore = extended?.MoveNext() ?? true;
        while (hasMore && cells.Read())
        {
            var row = extended?.Current;
            if (row?.Place.Line > cells.Line)
            {
                continue;
            }

            hasMore = extended?.MoveNext() ?? true;
            try
            {
                cells.CheckRow();
                Prepare(writer, row?.State ?? layout.Read(cells), cells, roles.Single(Role.Action));
                for (var column = 0; column < table.Names.Length; column++)
                {
                    Echo(writer, cells, column, isNumber: numberColumns.Contains(column), isState: stateColumns.Contains(column));
                }

                writer.End(table, cells.Line);
            }
            catch (BadRowException bad)
            {
                skipped.Reject(bad);
            }
        }

        terminal.Output.Flush();
        return skipped;
    }

    private static void Prepare(ResultWriter writer, Observation state, CellReader cells, int? action)
    {
        try
        {
            writer.Prepare(state, cells.OptionalLabel(action));
        }
        catch (KtdException failure)
        {
            throw cells.Bad(failure.Message);
        }
    }

    // The output has decimal points, whatever the input had.
    private static void Echo(ResultWriter writer, CellReader cells, int column, bool isNumber, bool isState)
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
