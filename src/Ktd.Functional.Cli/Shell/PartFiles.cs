using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>The files of a folder that is one table, as Spark, Arrow, DuckDB and RLlib write it.</summary>
/// <param name="Parts">In order of their names, with part-2 before part-10.</param>
/// <param name="Others">Files whose names are not those of logs, such as a model or a readme.</param>
internal sealed partial record PartFiles(List<string> Parts, List<string> Others)
{
    private const int DeepestFolder = 16;
    private const string LogExtensions = "parquet|parq|pq|csv|tsv|txt|json|jsonl|ndjson|xls|xlsx";

    public static PartFiles In(string folder)
    {
        var files = new PartFiles([], []);
        files.Add(folder, depth: 1);
        return files;
    }

    public static bool IsFolder(string path) => path != "-" && Directory.Exists(RealPath.ToOpen(path));

    /// <summary>The files that a path on the command line stands for.</summary>
    public static List<string> OrItself(string path) => IsFolder(path) ? In(path).Parts : [path];

    /// <summary>Whether a writer left this beside its parts, where a pattern such as `out/*` finds it too.</summary>
    public static bool IsMarker(string path)
    {
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        if (name is "_delta_log" or ".hoodie")
        {
            throw new DataException(
                $"{path} marks a Delta or Hudi table, whose part files include rows that were deleted. Export it as plain Parquet.");
        }

        return MarkerName().IsMatch(name);
    }

    private static string SortKey(string name) => Digits().Replace(name, digits => digits.Value.PadLeft(20, '0'));

    [GeneratedRegex(@"^(_SUCCESS|_temporary|_(common_|spark_)?metadata|_(started|committed)_.*|.*\.crc)$")]
    private static partial Regex MarkerName();

    // Hive and Athena give their parts no extension.
    [GeneratedRegex($@"(^[^.]*[0-9][^.]*|\.({LogExtensions}))(\.(gz|zst|bz2|xz))?$", RegexOptions.IgnoreCase)]
    private static partial Regex PartName();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private void Add(string folder, int depth)
    {
        if (depth > DeepestFolder)
        {
            throw new DataException($"{folder} lies more than {DeepestFolder} folders deep. Does a link lead back to a folder above it?");
        }

        var entries = new DirectoryInfo(RealPath.ToOpen(folder)).GetFileSystemInfos();
        foreach (var entry in entries.OrderBy(entry => SortKey(entry.Name), StringComparer.Ordinal))
        {
            var path = Path.Join(folder, entry.Name);
            var isHidden = entry.Name is ['_' or '.', ..] or ['~', '$', ..] && !entry.Name.Contains('=');
            if (IsMarker(path) || isHidden)
            {
                continue;
            }

            if (entry is DirectoryInfo)
            {
                Add(path, depth + 1);
            }
            else
            {
                (PartName().IsMatch(entry.Name) ? Parts : Others).Add(path);
            }
        }
    }
}
