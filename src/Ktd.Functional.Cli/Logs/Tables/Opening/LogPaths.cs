namespace Ktd.Functional.Cli;

/// <summary>The logs that a command line names.</summary>
internal static class LogPaths
{
    /// <summary>The paths without the markers and empty parts that a pattern such as `out/*` brings along.</summary>
    /// <exception cref="UsageException">A log is named twice, by any of its names.</exception>
    public static IReadOnlyList<string> Of(IReadOnlyList<string> paths)
    {
        var logs = paths.Count == 1 ? paths : [.. paths.Where(path => !PartFiles.IsMarker(path) && !IsEmptyPart(path))];
        RequireDistinct(logs.SelectMany(PartFiles.OrItself));
        return logs.Count > 0 ? logs : throw new DataException($"{SafeText.List(paths)}: none of these holds any rows.");
    }

    /// <summary>A job writes a part for each of its tasks, even one that had no rows. Such a part may lack the columns too.</summary>
    public static bool IsEmptyPart(string path)
    {
        if (path == "-" || !File.Exists(RealPath.ToOpen(path)) || FileIdentity.Of(path).IsSpecial)
        {
            return false;
        }

        using var source = LogSource.Open(path, Stream.Null);
        var head = source.Head();
        if (!ParquetTable.Starts(head))
        {
            return head.Length == 0 && Path.GetFileName(path).StartsWith("part", StringComparison.Ordinal);
        }

        using var unpacked = source.Unpacked();
        using var file = new ParquetFile(unpacked);
        return file.RowCount == 0;
    }

    private static void RequireDistinct(IEnumerable<string> files)
    {
        var seen = new Dictionary<FileIdentity, string>();
        foreach (var file in files)
        {
            var identity = file is "-" or "" ? new FileIdentity { Path = file } : FileIdentity.Of(file);
            if (!seen.TryAdd(identity, file))
            {
                var alias = seen[identity] == file ? "" : $" (also as {seen[identity]})";
                throw new UsageException($"The log {file} is given twice{alias}, which would count its episodes twice.");
            }
        }
    }
}
