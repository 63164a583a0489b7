namespace Ktd.Functional.Cli;

/// <summary>A column's value that stands in a folder's name, as in plan=basic/part-0.parquet.</summary>
internal sealed record Partition(string Column, string Value)
{
    /// <summary>Those that the folders of a path name, from the outermost.</summary>
    public static List<Partition> In(string? folders) =>
        [.. (folders ?? "").Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar).Select(Parse).OfType<Partition>()];

    /// <summary>A pattern such as `out/*` names the partitions' own folders or files, which leaves their column out.</summary>
    public static IEnumerable<string> Unused(Table table)
    {
        var folder = PartFiles.IsFolder(table.File) ? table.File : Path.GetDirectoryName(table.File) ?? "";
        if (Parse(Path.GetFileName(Path.TrimEndingDirectorySeparator(folder))) is { Column: var name } && !table.Names.Contains(name))
        {
            yield return $"{SafeText.Quote(name)} in a folder's name is a column only if a flag names it, or the folder above is the log.";
        }
    }

    private static Partition? Parse(string folder)
    {
        if (folder.Split('=', 2) is not [{ Length: > 0 } column, var value])
        {
            return null;
        }

        var isNull = value is "__HIVE_DEFAULT_PARTITION__" or "NULL";
        return new Partition(Uri.UnescapeDataString(column), isNull ? "" : Cell.Trim(Uri.UnescapeDataString(value)).ToString());
    }
}
