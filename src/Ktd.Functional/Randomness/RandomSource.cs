namespace Ktd.Functional;

/// <summary>
/// Randomness as a value (SplitMix64). Each draw hands back the source to use next, so the same source
/// always gives the same draw. Not for cryptography.
/// </summary>
public readonly record struct RandomSource
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private readonly ulong position;

    private RandomSource(ulong position) => this.position = position;

    /// <summary>The source that a seed names.</summary>
    public static RandomSource FromSeed(long seed) => new(Mix((ulong)seed));

    /// <summary>Two sources that are independent of each other and of this one's draws.</summary>
    public (RandomSource Left, RandomSource Right) Split() => (Fork(0), Fork(1));

    /// <summary>One of many independent sources: give each trial its own, and threads cannot change the result.</summary>
    public RandomSource Fork(long index) => new(Mix(Mix(~position) + (GoldenGamma * ((ulong)index + 1))));

    /// <summary>A uniform draw from [0, 1).</summary>
    public (double Value, RandomSource Next) NextDouble()
    {
        var (bits, next) = NextBits();
        return ((bits >> 11) * (1.0 / (1UL << 53)), next);
    }

    /// <summary>A uniform draw from 0 to <paramref name="count"/> − 1.</summary>
    public (int Value, RandomSource Next) NextInt(int count)
    {
        Require.AtLeast(count, 1, "number of choices");
        var (bits, next) = NextBits();
        return ((int)Math.BigMul(bits, (ulong)count, out _), next);
    }

    /// <summary>A draw from the standard normal distribution.</summary>
    public (double Value, RandomSource Next) NextGaussian()
    {
        var (radius, rest) = NextDouble();
        var (turn, next) = rest.NextDouble();
        return (Math.Sqrt(-2 * Math.Log(1 - radius)) * Math.Cos(2 * Math.PI * turn), next);
    }

    internal (ulong Bits, RandomSource Next) NextBits() => (Mix(position + GoldenGamma), new(position + GoldenGamma));

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
