namespace Ktd.Functional.Cli;

/// <summary>A value of <c>--policy</c>: one action, a column of the log, or a file.</summary>
internal sealed record PolicySource(string Name)
{
    public string? Column { get; private init; }

    public string? Path { get; private init; }

    private string? Action { get; init; }

    public static PolicySource Parse(string text) => text.Split(':', 2) switch
    {
        ["always", not "" and var action] => new(text) { Action = Labels.Normalise(action) },
        ["column", not "" and var column] => new(text) { Column = column },
        _ when text == "-" || System.IO.Path.Exists(text) => new(text) { Path = text },
        _ => throw new UsageException(
            $"--policy takes always:ACTION, column:NAME, a table or a model, and there is no file {SafeText.Quote(text)}."),
    };

    public NamedPolicy Load(LogSet logs, Terminal terminal)
    {
        if (Action is not null)
        {
            return new(Name, TargetPolicy.Always<Observation, string>(Action));
        }

        return Column is null
            ? new(Name, PolicyFile.Load(Path!, logs.First.First, terminal))
            : NamedPolicy.FromExamples(Name, logs.AllFiles.SelectMany(Examples));
    }

    /// <summary>Each row's state with the column's action, and its next state too if the column has a next-state twin.</summary>
    private IEnumerable<(Observation, string)> Examples(LogFile file)
    {
        var finder = new ColumnFinder(file.Table);
        var column = finder.One(Column!, "policy");
        var twin = ColumnNames.NextKeys(file.Table.Names[column]).SelectMany(finder.WithKey).Select(int? (found) => found).FirstOrDefault();
        var examples = new List<(Observation, string)>();
        using var cells = file.Cells();
        while (cells.Read())
        {
            try
            {
                cells.CheckRow();
                if (cells.OptionalLabel(column) is { } action)
                {
                    examples.Add((file.State.Read(cells), action));
                }
                else if (cells.OptionalLabel(file.Roles.Single(Role.Action)) is not null)
                {
                    throw new DataException(cells.Bad(column, "the row has no action for the policy.").Message);
                }

                if (cells.OptionalLabel(twin) is { } nextAction && file.NextState is { } next)
                {
                    examples.Add((next.Read(cells), nextAction));
                }
            }
            catch (BadRowException)
            {
                // The pass that reads the log refuses or skips this row, and says why.
            }
        }

        return examples;
    }
}
