using System.Buffers.Binary;
using System.Security.Cryptography;

namespace Ktd.Functional;

/// <summary>
/// What surrounds every snapshot, all little-endian: the signature, the format version and the kind (16 bits each), the
/// payload's length (64 bits), the payload, and the SHA-256 of all that came before.
/// </summary>
internal static class Envelope
{
    public const ushort FirstVersion = 1;

    /// <summary>Adds sections to a fitted model, and is written only for one that needs them.</summary>
    public const ushort LatestVersion = 2;

    private const int HeaderLength = 20;

    // As in PNG, the first byte and the line endings show up a transfer in text mode.
    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'K', (byte)'T', (byte)'D', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public static byte[] Seal(ushort kind, Action<BinaryWriter> writePayload, ushort version = FirstVersion)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Signature);
        writer.Write(version);
        writer.Write(kind);
        writer.Write(0L);
        writePayload(writer);
        var content = stream.GetBuffer().AsSpan(0, (int)stream.Length);
        BinaryPrimitives.WriteInt64LittleEndian(content[12..], content.Length - HeaderLength);
        return [.. content, .. SHA256.HashData(content)];
    }

    /// <summary>The kind that the header names, unchecked.</summary>
    public static ushort? KindOf(ReadOnlySpan<byte> bytes) =>
        bytes.Length < HeaderLength ? null : BinaryPrimitives.ReadUInt16LittleEndian(bytes[10..]);

    public static (ushort Kind, SnapshotReader Payload) Open(ReadOnlyMemory<byte> snapshot)
    {
        var bytes = snapshot.Span;
        if (bytes.IsEmpty || !Signature.StartsWith(bytes[..Math.Min(bytes.Length, Signature.Length)]))
        {
            var fault = bytes.IsEmpty ? "is empty" : "does not start with the signature";
            throw Fail.Snapshot($"This is not a Ktd.Functional snapshot: it {fault}.");
        }

        var available = bytes.Length - HeaderLength - SHA256.HashSizeInBytes;
        if (available < 0)
        {
            throw Fail.Snapshot($"The snapshot is cut short: it has only {bytes.Length} bytes.");
        }

        var declared = BinaryPrimitives.ReadInt64LittleEndian(bytes[12..]);
        if (declared != available)
        {
            var fault = declared > available ? "cut short" : "too long";
            throw Fail.Snapshot($"The snapshot is {fault} or altered: it declares {declared} bytes of content and has {available}.");
        }

        if (!SHA256.HashData(bytes[..^SHA256.HashSizeInBytes]).AsSpan().SequenceEqual(bytes[^SHA256.HashSizeInBytes..]))
        {
            throw Fail.Snapshot($"The snapshot is altered: its checksum does not match.");
        }

        var version = BinaryPrimitives.ReadUInt16LittleEndian(bytes[8..]);
        if (version is < FirstVersion or > LatestVersion)
        {
            throw Fail.Snapshot(
                $"The snapshot has format version {version}, and this release reads up to {LatestVersion}. Upgrade Ktd.Functional.");
        }

        var kind = BinaryPrimitives.ReadUInt16LittleEndian(bytes[10..]);
        return (kind, new(snapshot.Slice(HeaderLength, available)) { Version = version });
    }
}
