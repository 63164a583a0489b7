namespace Ktd.Functional.Cli;

/// <summary>A policy in a file: a table, or a model with actions. It may use only some of the log's state columns, in any order.</summary>
internal static class PolicyFile
{
    public static TargetPolicy<Observation, string> Load(string path, LogFile log, Terminal terminal)
    {
        var (columns, policy) = ModelFile.IsModel(path) == true ? OfModel(path, terminal) : OfTable(path, log, terminal);
        var narrow = Narrowing(path, log.State.Columns, columns);
        return new(state => policy.Probabilities(narrow(state)));
    }

    private static (Column[], TargetPolicy<Observation, string>) OfModel(string path, Terminal terminal) =>
        ModelFile.LoadAny(path, terminal) switch
        {
            ImprovedPolicy policy => ([.. policy.Columns], policy.ToTarget()),
            FittedModel { Actions.IsEmpty: false } model => ([.. model.Columns], BestActions(model)),
            _ => throw new DataException($"{path} values states, so it has no best action. Use a model from ktd improve."),
        };

    private static TargetPolicy<Observation, string> BestActions(FittedModel model) =>
        TargetPolicy.Deterministic((Observation state) => model.Predict(state).BestAction!);

    private static (Column[], TargetPolicy<Observation, string>) OfTable(string path, LogFile log, Terminal terminal)
    {
        var actionName = log.Roles.NamesOf(log.Roles[Role.Action]).Single();
        var stateNames = log.Roles.NamesOf(log.Roles[Role.State]).ToList();
        var hints = new HeaderHints([.. stateNames, actionName], ColumnNames.IsConventional);
        using var table = Table.Open(path, terminal.Input, new LogFormat(), hints);
        var finder = new ColumnFinder(table);
        var action = finder.Named("action", "policy") ?? finder.Named("best_action", "policy") ?? finder.Named(actionName, "policy")
            ?? throw new DataException($"{table.File} has no column called action. {finder.Inventory}");
        var probability = finder.Named("probability", "policy");
        var shared = stateNames.FindAll(name => finder.Named(name, "policy") is not null);
        int[] state = [.. shared.Select(name => finder.Named(name, "policy")!.Value)];
        var others = Enumerable.Range(0, table.Names.Length).Except([.. state, action, probability ?? action]).ToList();
        if (shared.Count < stateNames.Count && others is not [])
        {
            var lacking = SafeText.List(stateNames.Except(shared));
            throw new DataException($"{table.File} lacks the log's state column {lacking}. {finder.Inventory}");
        }

        // A column of lists stands for the columns name[0], name[1] and so on.
        static bool IsOf(Column column, string name) => column.Name == name || column.Name.StartsWith($"{name}[", StringComparison.Ordinal);
        var columns = Array.FindAll(log.State.Columns, column => shared.Exists(name => IsOf(column, name)));
        var rows = Rows(table, StateLayout.Match(table, state, columns, Role.State), action, probability);
        if (probability is null)
        {
            rows = [.. rows.Distinct()];
            RequireOneEach(rows.Select(row => row.State), table);
        }

        try
        {
            return (columns, TargetPolicy.Table(rows));
        }
        catch (KtdException failure)
        {
            throw new DataException($"{table.File}: {failure.Message}", failure);
        }
    }

    private static List<(Observation State, string Action, double)> Rows(Table table, StateLayout layout, int action, int? probability)
    {
        var rows = new List<(Observation, string, double)>();
        using var cells = new CellReader(table, probability is { } chances ? layout.NumberColumns.Append(chances) : layout.NumberColumns);
        while (cells.Read())
        {
            try
            {
                cells.CheckRow();
                rows.Add((layout.Read(cells), cells.Label(action), probability is { } column ? cells.Number(column) : 1));
            }
            catch (BadRowException bad)
            {
                // Skipping it would change the policy.
                throw new DataException(bad.Message);
            }
        }

        return rows;
    }

    private static void RequireOneEach(IEnumerable<Observation> states, Table table)
    {
        if (states.CountBy(state => state).FirstOrDefault(entry => entry.Value > 1) is { Value: > 1 } repeated)
        {
            var state = SafeText.Quote(repeated.Key.ToString());
            throw new DataException($"{table.File} gives the state {state} several actions. Add a column called probability.");
        }
    }

    /// <summary>From a state of the log to one with the policy's columns.</summary>
    private static Func<Observation, Observation> Narrowing(string path, Column[] ofLog, Column[] ofPolicy)
    {
        if (ofPolicy.Except(ofLog).ToList() is [var missing, ..])
        {
            var advice = Array.Exists(ofLog, column => column.Name == missing.Name)
                ? "One has it as text and the other as numbers: see --text."
                : $"The log's state is {SafeText.List(ofLog.Select(column => column.Name))}; --state chooses it.";
            throw new DataException($"{path} needs the state column {SafeText.Quote(missing.Name)}. {advice}");
        }

        int[] Cells(ColumnKind kind)
        {
            var available = Array.FindAll(ofLog, column => column.Kind == kind);
            return [.. ofPolicy.Where(column => column.Kind == kind).Select(column => Array.IndexOf(available, column))];
        }

        var (numbers, texts) = (Cells(ColumnKind.Number), Cells(ColumnKind.Text));
        return state => new([.. numbers.Select(cell => state.Numbers[cell])], [.. texts.Select(cell => state.Texts[cell])]);
    }
}
