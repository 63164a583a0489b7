using System.IO.Compression;

namespace Ktd.Functional.Cli;

/// <summary>
/// The bytes of one log, which can be read many times. A pipe is copied to a temporary file first. A file counts only as far
/// as it went when it was opened, so every pass sees the same rows even while a process appends to it.
/// </summary>
internal sealed class LogSource : IDisposable
{
    private const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
    private readonly FileStream? copy;
    private readonly bool compressed;

    private LogSource(string name, long length, FileStream? copy)
    {
        (Name, Length, this.copy) = (name, length, copy);
        using var raw = OpenRaw();
        compressed = ReadHead(raw) is [0x1F, 0x8B, ..];
    }

    public string Name { get; }

    public long Length { get; }

    /// <summary>Told how far into the file each read has come.</summary>
    public Action<long>? Moved { get; set; }

    public static LogSource Open(string path, Stream standardInput)
    {
        if (path == "-")
        {
            return Copy("standard input", standardInput);
        }

        using var file = OpenFile(path);
        return file.CanSeek ? new LogSource(path, file.Length, null) : Copy(path, file);
    }

    /// <summary>Opens a file that the user named, or says plainly why not.</summary>
    public static FileStream OpenFile(string path) =>
        File.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0)
            : throw new DataException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"{path}: no such file.");

    /// <summary>The content, unpacked.</summary>
    public Stream Read() => compressed ? new GZipStream(OpenRaw(), CompressionMode.Decompress) : OpenRaw();

    /// <summary>The content's first bytes, which tell its format and encoding.</summary>
    public byte[] Head()
    {
        using var content = Read();
        return Unpacking(() => ReadHead(content));
    }

    /// <summary>A source whose <see cref="Read"/> can seek: this one, unless it is compressed.</summary>
    public LogSource Unpacked()
    {
        if (!compressed)
        {
            return this;
        }

        using (this)
        {
            using var content = Read();
            return Unpacking(() => Copy(Name, content));
        }
    }

    public T Unpacking<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    public DataException Damaged(InvalidDataException failure) => new($"{Name} is a gzip file that is damaged or cut short.", failure);

    public void Dispose() => copy?.Dispose();

    private static LogSource Copy(string name, Stream content)
    {
        var copy = TemporaryFile.Create();
        try
        {
            content.CopyTo(copy);
            return new LogSource(name, copy.Length, copy);
        }
        catch (IOException failure)
        {
            copy.Dispose();
            throw new DataException($"Cannot copy {name} to {Path.GetTempPath()} (TMPDIR names another folder): {failure.Message}", failure);
        }
    }

    private static byte[] ReadHead(Stream stream)
    {
        var head = new byte[512];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private FileView OpenRaw() =>
        new(copy?.SafeFileHandle ?? File.OpenHandle(Name, share: Sharing), Length, ownsHandle: copy is null, position => Moved?.Invoke(position));
}
