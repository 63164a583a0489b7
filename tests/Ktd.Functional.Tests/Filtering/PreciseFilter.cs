using System.Numerics;

namespace Ktd.Functional.Tests.Filtering;

/// <summary>
/// The textbook linear filter on (θ, ω), in fixed-point arithmetic with 90 decimal places, so that rounding plays no part.
/// It starts from mean 0 and a multiple of I, follows one endless episode, and has no ceiling.
/// </summary>
internal sealed class PreciseFilter
{
    private const int Bits = 300;

    private readonly int size;
    private readonly KtdOptions options;
    private readonly BigInteger[] mean;
    private readonly BigInteger[,] covariance;

    public PreciseFilter(int size, KtdOptions options)
    {
        this.size = size;
        this.options = options;
        mean = new BigInteger[size + 2];
        covariance = new BigInteger[size + 2, size + 2];
        for (var i = 0; i <= size; i++)
        {
            covariance[i, i] = Fixed(i < size ? options.PriorVariance : options.NoiseVariance);
        }
    }

    /// <summary>Observes r = (φ − γ·φ′)ᵀθ + ω − γλ·u without further noise. Then u takes the place of ω.</summary>
    public void Step(double[] features, double[] next, double reward, double lambda, double additive)
    {
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                covariance[i, j] += Times(covariance[i, j], Fixed(options.ProcessNoise.Eta)) + (i == j ? Fixed(additive) : 0);
            }
        }

        covariance[size + 1, size + 1] = Fixed(options.NoiseVariance);
        var difference = features.Select((x, i) => Fixed(x) - Times(Fixed(options.Discount), Fixed(next[i])));
        BigInteger[] h = [.. difference, Fixed(1), -Fixed(options.Discount * lambda)];
        var cross = Product(h);
        var variance = Dot(h, cross);
        var error = Fixed(reward) - Dot(h, mean);
        for (var i = 0; i < h.Length; i++)
        {
            mean[i] += cross[i] * error / variance;
            for (var j = 0; j < h.Length; j++)
            {
                covariance[i, j] -= cross[i] * cross[j] / variance;
            }
        }

        ShiftResidual();
    }

    public Estimate Estimate(double[] features)
    {
        BigInteger[] h = [.. features.Select(Fixed), 0, 0];
        return new(Math.ScaleB((double)Dot(h, mean), -Bits), Math.Sqrt(Math.ScaleB((double)Dot(h, Product(h)), -Bits)));
    }

    private static BigInteger Fixed(double value) => new(Math.ScaleB(value, Bits));

    private static BigInteger Times(BigInteger x, BigInteger y) => (x * y) >> Bits;

    private static BigInteger Dot(BigInteger[] x, IEnumerable<BigInteger> y) => x.Zip(y, Times).Aggregate(BigInteger.Add);

    private BigInteger[] Product(BigInteger[] h) => [.. h.Select((_, i) => Dot(h, h.Select((_, j) => covariance[i, j])))];

    private void ShiftResidual()
    {
        mean[size] = mean[size + 1];
        mean[size + 1] = 0;
        for (var i = 0; i <= size; i++)
        {
            covariance[i, size] = covariance[size, i] = covariance[i < size ? i : size + 1, size + 1];
        }

        for (var i = 0; i <= size + 1; i++)
        {
            covariance[i, size + 1] = covariance[size + 1, i] = 0;
        }
    }
}
