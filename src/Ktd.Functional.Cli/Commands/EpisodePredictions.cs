namespace Ktd.Functional.Cli;

/// <summary>One prediction for each episode, with its name and its latest state.</summary>
internal static class EpisodePredictions
{
    public static void Write(LogSet logs, ResultWriter writer)
    {
        var file = logs.First.First;
        var names = file.Roles.NamesOf(file.Roles[Role.Episode]).ToList();
        var columns = file.State.Columns;
        logs.ReadLastRows(
            begin: () => writer.Header(file.Table.File, [.. names, .. columns.Select(column => column.Name).Except(names)]),
            take: (log, row) =>
            {
                var table = log.FileOf(row.Place).Table;
                Prepare(writer, row, table);
                Array.ForEach(row.Episode?.Split(EpisodeNames.Separator, names.Count) ?? [], part => writer.Text(part));
                var cells = StateLayout.Spell(row.State, columns, number => double.IsNaN(number) ? "" : $"{number}");
                foreach (var cell in cells.Where((_, i) => !names.Contains(columns[i].Name)))
                {
                    writer.Text(cell);
                }

                writer.End(table, row.Place.Line);
            });
    }

    private static void Prepare(ResultWriter writer, in LogRow row, Table table)
    {
        try
        {
            writer.PrepareLast(row);
        }
        catch (KtdException failure)
        {
            throw new DataException($"{table.Place(row.Place.Line)}: {failure.Message}", failure);
        }
    }
}
