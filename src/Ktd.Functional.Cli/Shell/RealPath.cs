namespace Ktd.Functional.Cli;

/// <summary>Follows symbolic links as the system does. .NET alone takes `link/..` for the folder that holds the link.</summary>
internal static class RealPath
{
    private const int MostLinks = 40;

    /// <summary>The absolute path with no link in it. The file need not exist.</summary>
    public static string Of(string path)
    {
        var links = 0;

        // Windows itself removes each `..` before it looks at links.
        return Follow(Environment.CurrentDirectory, OperatingSystem.IsWindows() ? Path.GetFullPath(path) : path);

        string Follow(string start, string route)
        {
            var root = Path.GetPathRoot(route) ?? "";
            var place = root == "" ? start : root;
            foreach (var name in route[root.Length..].Split(Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar))
            {
                place = name switch
                {
                    "" or "." => place,
                    ".." => Path.GetDirectoryName(place) ?? place,
                    _ => Enter(place, name),
                };
            }

            return place;
        }

        string Enter(string folder, string name)
        {
            var entry = Path.Join(folder, name);
            if (new FileInfo(entry).LinkTarget is not { } target)
            {
                return entry;
            }

            return ++links <= MostLinks ? Follow(folder, target) : throw new DataException($"{path}: its symbolic links form a loop.");
        }
    }

    /// <summary>A path by which .NET opens the file that the system would. Links such as /dev/stdin are left for the system.</summary>
    public static string ToOpen(string path) => path.Contains("..", StringComparison.Ordinal) ? Of(path) : path;
}
