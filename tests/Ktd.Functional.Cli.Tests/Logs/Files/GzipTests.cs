namespace Ktd.Functional.Cli.Tests;

public sealed class GzipTests
{
    private static readonly byte[] Member = Reading.Gzip([.. "a,1\n"u8]);

    [Fact]
    public void Members_are_joined_and_zeros_after_them_are_padding()
    {
        Assert.Equal("a,1\na,1\n"u8, Unpack([.. Member, .. Member]));
        Assert.All([1, 511, 512, 20_000], zeros => Assert.Equal("a,1\n"u8, Unpack([.. Member, .. new byte[zeros]])));
    }

    [Fact]
    public void Anything_else_after_a_member_is_refused()
    {
        byte[] farOff = [.. new byte[20_000], 7];
        byte[][] tails = [[(byte)'\n'], [0x1F], [0x1F, 0x8B], [0, 0, 7], [7, 0, 0], farOff, [7, .. Member], [0, .. Member]];
        Assert.All(tails, tail => Assert.Throws<DataException>(() => Unpack([.. Member, .. tail])));
    }

    [Fact]
    public void It_is_so_wherever_the_member_ends_in_the_readers_buffer()
    {
        var noise = new byte[8200];
        new Random(3).NextBytes(noise);
        foreach (var length in Enumerable.Range(8140, 60))
        {
            var member = Reading.Gzip(noise[..length]);
            Assert.Equal(noise[..length], Unpack(member));
            Assert.Contains("bytes follow", Assert.Throws<DataException>(() => Unpack([.. member, .. "b,2\n"u8])).Message);
        }
    }

    private static byte[] Unpack(byte[] packed)
    {
        using var source = LogSource.Open("-", new MemoryStream(packed));
        using var content = source.Read();
        using var bytes = new MemoryStream();
        content.CopyTo(bytes);
        return bytes.ToArray();
    }
}
