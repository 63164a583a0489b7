namespace Ktd.Functional.Cli;

/// <summary>
/// The bytes of one log, which can be read many times. A pipe is copied to a temporary file first. A file counts only as far
/// as it went when it was opened, so every pass sees the same rows even while a process appends to it.
/// </summary>
internal sealed class LogSource : ISource
{
    private const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
    private readonly FileStream? copy;
    private readonly bool compressed;

    private LogSource(string name, long length, FileStream? copy)
    {
        Name = name;
        Length = length;
        this.copy = copy;
        using var raw = OpenRaw();
        compressed = ReadHead(raw) is [0x1F, 0x8B, ..];
    }

    public string Name { get; }

    public long Length { get; }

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
    public static FileStream OpenFile(string path)
    {
        var real = RealPath.ToOpen(path);
        return File.Exists(real)
            ? new FileStream(real, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0)
            : throw new DataException(Directory.Exists(real) ? $"{path} is a folder, not a file." : $"{path}: no such file.");
    }

    /// <summary>The content, unpacked.</summary>
    public Stream Read() => compressed ? new GzipContent(Name, OpenRaw()) : OpenRaw();

    /// <summary>The content's first bytes, which tell its format and encoding.</summary>
    public byte[] Head()
    {
        using var content = Read();
        return ReadHead(content);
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
            return Copy(Name, content);
        }
    }

    /// <param name="format">What the file is instead.</param>
    public DataException Unsupported(string format) =>
        new($"{Name} is {format}. A log is CSV, TSV, aligned text, JSON Lines, Parquet or an Excel workbook, plain or in gzip.");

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
            throw TemporaryFile.CannotHold(name, failure);
        }
    }

    private static byte[] ReadHead(Stream stream)
    {
        var head = new byte[512];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private FileView OpenRaw()
    {
        var handle = copy?.SafeFileHandle ?? File.OpenHandle(RealPath.ToOpen(Name), share: Sharing);
        return new FileView(handle, Length, ownsHandle: copy is null, position => Moved?.Invoke(position));
    }
}
