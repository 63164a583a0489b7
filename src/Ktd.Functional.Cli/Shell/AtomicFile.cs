namespace Ktd.Functional.Cli;

/// <summary>Writes beside the target and then renames, so that the target is always whole: the old file or the new.</summary>
internal static class AtomicFile
{
    private const string Nowhere = "/dev/null";

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Terminal.Utf8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        CheckTarget(path);
        var target = Resolve(path);
        if (target == Nowhere)
        {
            return;
        }

        var draft = Path.Combine(Path.GetDirectoryName(target)!, $".ktd-{Guid.NewGuid():N}.tmp");
        using var signals = new StopSignals(() => Discard(draft));
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last of those is how .NET reports a limit on the size of files.
            var cause = failure.Message.Replace(draft, path, StringComparison.Ordinal);
            throw new DataException($"Cannot write {path}, which is left as it was: {cause}", failure);
        }
        finally
        {
            Discard(draft);
        }
    }

    /// <summary>Refuses a target that cannot be written. Call it before long work, so that none is wasted.</summary>
    /// <param name="inputs">The other files and folders that the command uses, none of which may be replaced.</param>
    public static void CheckTarget(string path, params IEnumerable<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || path == "-")
        {
            throw new UsageException($"Cannot write to '{path}': give the name of a file.");
        }

        var target = Resolve(path);
        if (target == Nowhere)
        {
            return;
        }

        if (Directory.Exists(target) || Path.EndsInDirectorySeparator(path))
        {
            throw new DataException($"Cannot write {path}: it is a folder.");
        }

        var identity = FileIdentity.Of(path);
        var folder = Path.GetDirectoryName(target);
        if (identity.IsSpecial || folder == "/dev" || target.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw new UsageException($"Cannot write {path}: it is a device or a pipe, and renaming a file over it would replace it.");
        }

        if (!Directory.Exists(folder))
        {
            throw new DataException($"Cannot write {path}: the folder {folder} does not exist.");
        }

        if (inputs.SelectMany(FilesOf).FirstOrDefault(input => FileIdentity.Of(input) == identity) is { } lost)
        {
            throw new UsageException($"Writing {path} would replace {lost}, which this command also uses. Choose another name.");
        }
    }

    /// <summary>The file that a path stands for, so that a symbolic link stays one.</summary>
    public static string Resolve(string path) => RealPath.Of(path);

    private static IEnumerable<string> FilesOf(string? input) => input switch
    {
        null or "" => [],
        "-" => ["/dev/stdin"],
        _ => PartFiles.OrItself(input),
    };

    private static void Discard(string draft)
    {
        if (File.Exists(draft))
        {
            File.Delete(draft);
        }
    }
}
