using System.IO.Compression;

namespace Ktd.Functional.Cli;

/// <summary>What a gzip file holds. A file that is damaged, is cut short or goes on after its last member is an error.</summary>
internal sealed class GzipContent : ForwardStream
{
    private readonly string file;
    private readonly PackedBytes packed;
    private readonly GZipStream content;

    public GzipContent(string file, FileView raw)
    {
        this.file = file;
        packed = new PackedBytes(raw);
        content = new GZipStream(packed, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public override bool CanWrite => false;

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = content.Read(buffer);
        }
        catch (InvalidDataException failure)
        {
            throw new DataException($"{file} is a gzip file that is damaged or cut short.", failure);
        }

        if (count == 0 && !buffer.IsEmpty && !packed.IsUsedUp)
        {
            throw new DataException(
                $"{file}: bytes follow the end of its gzip stream. Were rows appended without compression? They would be lost, so " +
                "put them in a file of their own.");
        }

        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            content.Dispose();
            packed.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>
    /// GZipStream stops in silence at bytes that start no member, and asks for more only when it has used all that it was given.
    /// So it has used the whole file if it asks for what follows the last byte that is not zero. Zeros are padding, as for gzip itself.
    /// </summary>
    private sealed class PackedBytes(FileView raw) : ForwardStream
    {
        private readonly long paddingStart = StartOfPadding(raw);

        public bool IsUsedUp { get; private set; }

        public override bool CanRead => true;

        public override bool CanWrite => false;

        public override int Read(Span<byte> buffer)
        {
            IsUsedUp = raw.Position >= paddingStart;
            return raw.Read(IsUsedUp ? buffer : buffer[..(int)Math.Min(buffer.Length, paddingStart - raw.Position)]);
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                raw.Dispose();
            }

            base.Dispose(disposing);
        }

        private static long StartOfPadding(FileView raw)
        {
            Span<byte> block = stackalloc byte[512];
            for (var end = raw.Length; end > 0; end -= block.Length)
            {
                var start = Math.Max(0, end - block.Length);
                var count = raw.Peek(start, block[..(int)(end - start)]);
                if (block[..count].LastIndexOfAnyExcept((byte)0) is >= 0 and var last)
                {
                    return start + last + 1;
                }
            }

            return 0;
        }
    }
}
