using Microsoft.Win32.SafeHandles;

namespace Ktd.Functional.Cli;

/// <summary>The first bytes of a file, with a position of its own, so that several passes can share a handle.</summary>
internal sealed class FileView(SafeFileHandle handle, long length, bool ownsHandle, Action<long>? moved) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var read = RandomAccess.Read(handle, buffer[..(int)Math.Clamp(length - Position, 0, buffer.Length)], Position);
        Position += read;
        moved?.Invoke(Position);
        return read;
    }

    /// <summary>Reads without moving, and without counting as progress.</summary>
    public int Peek(long position, Span<byte> buffer) => RandomAccess.Read(handle, buffer, position);

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Current => Position, SeekOrigin.End => length, _ => 0 };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing && ownsHandle)
        {
            handle.Dispose();
        }

        base.Dispose(disposing);
    }
}
