using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>Reads a payload without trusting it: a checksum shows that bytes are intact, not that they make sense.</summary>
internal sealed class SnapshotReader(ReadOnlyMemory<byte> rest)
{
    /// <summary>The format version of the snapshot.</summary>
    public ushort Version { get; init; } = Envelope.FirstVersion;

    public bool IsAtEnd => rest.IsEmpty;

    public static KtdException Malformed(string what) => Fail.Snapshot($"The snapshot is malformed: {what}.");

    public bool Flag() => Take(1)[0] switch
    {
        0 => false,
        1 => true,
        _ => throw Malformed("a flag is neither 0 nor 1"),
    };

    public int Dimension(int most = Require.MaxParameters) =>
        BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))) is >= 1 and var dimension && dimension <= most
            ? dimension
            : throw Malformed("its number of parameters is out of range");

    public long Count()
    {
        var count = BinaryPrimitives.ReadInt64LittleEndian(Take(sizeof(long)));
        return count >= 0 ? count : throw Malformed("a count is negative");
    }

    public double Number()
    {
        var number = BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));
        return double.IsFinite(number) ? number : throw Malformed("a number is not finite");
    }

    public double Positive() => Number() is > 0 and var number ? number : throw Malformed("a variance is not positive");

    /// <summary>Reads <paramref name="count"/> numbers into an array of the given length.</summary>
    public double[] Numbers(int count, int length, bool positive = false)
    {
        Expect((long)count * sizeof(double));
        var numbers = new double[length];
        for (var i = 0; i < count; i++)
        {
            numbers[i] = positive ? Positive() : Number();
        }

        return numbers;
    }

    /// <summary>Call before allocating, so that a small file cannot claim a large size.</summary>
    public void Expect(long bytes)
    {
        if (bytes > rest.Length)
        {
            throw Malformed("its content ends too soon");
        }
    }

    public void ExpectEnd()
    {
        if (!rest.IsEmpty)
        {
            throw Malformed("bytes are left over after its content");
        }
    }

    /// <summary>Passes over this many bytes, and gives a reader of them alone.</summary>
    public SnapshotReader Part(long length)
    {
        Expect(length);
        var part = rest[..(int)length];
        rest = rest[(int)length..];
        return new(part) { Version = Version };
    }

    public ReadOnlySpan<byte> Take(int count) => TakeMemory(count).Span;

    public ReadOnlyMemory<byte> TakeMemory(int count)
    {
        Expect(count);
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }
}
