namespace Ktd.Functional.Cli;

/// <summary>Writes what a model makes of each row as CSV, after whatever cells the caller puts first, and counts its warnings.</summary>
internal abstract class ResultWriter(Terminal terminal)
{
    private readonly Dictionary<WarningKind, (long Rows, string First)> warnings = [];

    public CsvWriter Csv { get; } = new(terminal.Output);

    /// <summary>The names of the columns that it adds.</summary>
    protected abstract string[] Added { get; }

    /// <summary>Works out the result for a state, and perhaps an action in it, before any of its row is written.</summary>
    public abstract void Prepare(Observation state, string? action);

    /// <summary>Works out the result for the latest row of an episode.</summary>
    public virtual void PrepareLast(in LogRow row) => Prepare(row.State, null);

    /// <summary>Scripts find the results by name, so an input column of the same name gives way.</summary>
    public void Header(string file, IReadOnlyList<string> headings)
    {
        var added = Added;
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

        Array.ForEach(added, name => Text(name));
        Csv.EndRow();
    }

    public void Text(ReadOnlySpan<char> text) => Csv.Text(terminal.WritesToScreen ? SafeText.Line(text.ToString()) : text);

    /// <summary>Ends the row of this line of the table with the result that was prepared.</summary>
    public void End(Table table, long line)
    {
        var found = WriteResult();
        Csv.EndRow();
        foreach (var warning in found)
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

    /// <summary>Writes the added cells, and returns the result's warnings, each of another kind.</summary>
    protected abstract IEnumerable<FitWarning> WriteResult();
}
