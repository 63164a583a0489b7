namespace Ktd.Functional;

/// <summary>Some bytes that were put aside: in memory, or at an offset in the scratch stream.</summary>
internal readonly record struct ScratchBlock(byte[]? Bytes, long Offset, int Length);

/// <summary>Where sorted rows wait. The core opens no file: its caller supplies a stream, and disposes of it.</summary>
/// <param name="open">Gives a stream that can be written, read and sought. It is called at most once. Null keeps all in memory.</param>
/// <param name="runBytes">How many bytes of rows are sorted in memory at a time.</param>
internal sealed class Scratch(Func<Stream>? open, int runBytes = Scratch.UsualRunBytes)
{
    public const int UsualRunBytes = 12 << 20;

    private readonly Lock gate = new();
    private Stream? stream;

    public static Scratch InMemory { get; } = new(null);

    public int RunBytes => runBytes;

    public ScratchBlock Put(ReadOnlySpan<byte> bytes)
    {
        if (open is null)
        {
            return new(bytes.ToArray(), 0, bytes.Length);
        }

        lock (gate)
        {
            stream ??= open();
            var offset = stream.Seek(0, SeekOrigin.End);
            stream.Write(bytes);
            return new(null, offset, bytes.Length);
        }
    }

    /// <summary>The block's bytes, which are read into the buffer unless they are in memory already.</summary>
    public ReadOnlyMemory<byte> Get(ScratchBlock block, ref byte[] buffer)
    {
        if (block.Bytes is { } bytes)
        {
            return bytes;
        }

        buffer = buffer.Length < block.Length ? new byte[block.Length + (block.Length / 8)] : buffer;
        lock (gate)
        {
            stream!.Position = block.Offset;
            stream.ReadExactly(buffer, 0, block.Length);
        }

        return buffer.AsMemory(0, block.Length);
    }
}
