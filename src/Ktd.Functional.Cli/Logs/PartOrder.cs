namespace Ktd.Functional.Cli;

/// <summary>The names of a folder's files say nothing of time, so an episode that is scattered over them needs --time.</summary>
internal static class PartOrder
{
    /// <summary>Takes a pass over an interleaved folder. An episode may still run on from the end of one part into the next.</summary>
    public static void Check(LogFile file)
    {
        // Transitions that hold their own next states survive any order.
        if (file.Table is not FolderTable table || !file.Learns || file.NextState is not null || file.Roles.Roles[Role.Time] is not null)
        {
            return;
        }

        var names = new EpisodeNames(file.Roles[Role.Episode]);
        var lastParts = new Dictionary<long, int>();
        var episode = 0L;
        using var cells = new CellReader(table, []);
        while (cells.Read())
        {
            if (cells.Fault is not null || names.EmptyColumn(cells) is not null)
            {
                continue;
            }

            var part = FolderTable.PartOf(cells.Line);
            var startsRun = names.Read(cells);
            episode = startsRun ? StableHash.Of(names.Current) : episode;
            if (startsRun && lastParts.GetValueOrDefault(episode, part) != part)
            {
                throw new DataException(
                    $"{table.Place(cells.Line)}: this episode also has rows in an earlier file. Pass --time COLUMN to order its rows, " +
                    "or --time none if the files' names are in order of time. If each file numbers its episodes afresh, name the files " +
                    "instead of their folder.");
            }

            lastParts[episode] = part;
        }
    }
}
