namespace Ktd.Functional.Cli;

/// <summary>A private file that is gone when the process is, however it ends.</summary>
internal static class TemporaryFile
{
    public static FileStream Create()
    {
        var path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return file;
    }

    public static DataException CannotHold(string name, IOException failure) =>
        new($"Cannot copy {name} to {Path.GetTempPath()} (TMPDIR names another folder): {failure.Message}", failure);
}
