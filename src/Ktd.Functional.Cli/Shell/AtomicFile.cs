using System.Runtime.InteropServices;

namespace Ktd.Functional.Cli;

/// <summary>Writes beside the target and then renames, so that the target is always whole: the old file or the new.</summary>
internal static class AtomicFile
{
    private const string Nowhere = "/dev/null";

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Terminal.Utf8.GetBytes(text)));

    public static void Write(string path, Action<Stream> write)
    {
        CheckTarget(path);
        if (path == Nowhere)
        {
            return;
        }

        var target = Resolve(path);
        var draft = Path.Combine(Path.GetDirectoryName(target)!, $".ktd-{Guid.NewGuid():N}.tmp");
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => Discard(draft));
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, _ => Discard(draft));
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
            throw new DataException(
                $"Cannot write {path}, which is left as it was: {failure.Message.Replace(draft, path, StringComparison.Ordinal)}", failure);
        }
        finally
        {
            Discard(draft);
        }
    }

    /// <summary>Refuses a target that cannot be written. Call it before long work, so that none is wasted.</summary>
    public static void CheckTarget(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path == "-")
        {
            throw new UsageException($"Cannot write to '{path}': give the name of a file.");
        }

        if (Directory.Exists(path))
        {
            throw new DataException($"Cannot write {path}: it is a folder.");
        }

        var target = Resolve(path);
        var folder = Path.GetDirectoryName(target);
        if ((folder == "/dev" && path != Nowhere) || target.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw new UsageException($"Cannot write {path}: it is a device, and renaming a file over it would replace it.");
        }

        if (!Directory.Exists(folder))
        {
            throw new DataException($"Cannot write {path}: the folder {folder} does not exist.");
        }
    }

    /// <summary>The file that a path stands for, so that a symbolic link stays one.</summary>
    public static string Resolve(string path)
    {
        var file = new FileInfo(path);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    private static void Discard(string draft)
    {
        if (File.Exists(draft))
        {
            File.Delete(draft);
        }
    }
}
