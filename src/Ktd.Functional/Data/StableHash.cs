namespace Ktd.Functional;

/// <summary>A 64-bit hash that is the same in every process, so that models can save it: FNV-1a with MurmurHash3's last mix.</summary>
internal static class StableHash
{
    private const ulong Basis = 14695981039346656037;
    private const ulong Prime = 1099511628211;

    public static long Of(ReadOnlySpan<char> text)
    {
        var hash = Basis;
        foreach (var letter in text)
        {
            hash = (hash ^ letter) * Prime;
        }

        return Mix(hash);
    }

    public static long Of(Observation state, double reward)
    {
        var hash = Mix((ulong)BitConverter.DoubleToInt64Bits(reward));
        foreach (var number in state.NumberCells)
        {
            hash = Mix((ulong)(hash ^ BitConverter.DoubleToInt64Bits(number)) + Prime);
        }

        foreach (var text in state.TextCells)
        {
            hash = Mix((ulong)(hash ^ Of(text)) + Prime);
        }

        return hash;
    }

    private static long Mix(ulong hash)
    {
        hash = (hash ^ (hash >> 33)) * 0xFF51AFD7ED558CCD;
        hash = (hash ^ (hash >> 33)) * 0xC4CEB9FE1A85EC53;
        return (long)(hash ^ (hash >> 33));
    }
}
