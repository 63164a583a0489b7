using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional.Laws;

/// <summary>
/// FsCheck generators, each with a shrinker. Their numbers are of moderate size, so that a law fails through a fault
/// and not through rounding.
/// </summary>
public static partial class Generate
{
    /// <summary>Numbers in a range, which shrink towards 0, 1 and the whole numbers in it.</summary>
    public static Arbitrary<double> Numbers(double min, double max)
    {
        if (!(min <= max && double.IsFinite(max - min)))
        {
            var message = FormattableString.Invariant($"Numbers need a finite range, but it is from {min} to {max}.");
            throw new KtdException(ErrorKind.InvalidSetting, message);
        }

        return Arb.From(
            Gen.Choose(0, 1000).Select(step => Math.Clamp(((min * (1000 - step)) + (max * step)) / 1000, min, max)),
            number => Plainer(number).Where(plainer => plainer >= min && plainer <= max));
    }

    /// <summary>Vectors whose coordinates lie from −1 to 1.</summary>
    public static Arbitrary<double[]> Vectors(int dimension) => Vectors([.. Enumerable.Repeat(new Bounds(-1, 1), dimension)]);

    /// <summary>Vectors inside a box.</summary>
    public static Arbitrary<double[]> Vectors(IReadOnlyList<Bounds> box)
    {
        Arbitrary<double>[] axes = [.. box.Select(bounds => Numbers(bounds.Min, bounds.Max))];
        IEnumerable<double[]> ShrinkAxis(double[] vector, int i) =>
            axes[i].Shrinker(vector[i]).Select(double[] (plainer) => [.. vector[..i], plainer, .. vector[(i + 1)..]]);
        return Arb.From(
            Gen.CollectToArray(axes.Select(axis => axis.Generator)),
            vector => Enumerable.Range(0, axes.Length).SelectMany(i => ShrinkAxis(vector, i)));
    }

    /// <summary>One of these items, which shrinks towards the first.</summary>
    public static Arbitrary<T> Elements<T>(IEnumerable<T> items)
    {
        T[] all = [.. items];
        return all.Length > 0
            ? Arb.From(Gen.Elements(all), item => all.Take(Math.Min(Array.IndexOf(all, item), 3)))
            : throw new KtdException(ErrorKind.InvalidSetting, "There are no items to choose from.");
    }

    /// <summary>Isotropic, diagonal and correlated beliefs, which shrink towards N(0, I).</summary>
    public static Arbitrary<Belief> Beliefs(int dimension)
    {
        const int Rank = 3;
        var beliefs =
            from mean in Numbers(-2, 2).Generator.ArrayOf(dimension)
            from variances in Numbers(0.1, 10).Generator.ArrayOf(dimension)
            from loadings in Numbers(-1, 1).Generator.ArrayOf(Rank * dimension)
            from kind in Gen.Choose(0, 2)
            let shared = Matrix<double>.Build.Dense(dimension, Rank, loadings)
            let own = Matrix<double>.Build.DenseOfDiagonalArray(variances)
            select kind switch
            {
                0 => Belief.Isotropic(mean, variances[0]),
                1 => Belief.Diagonal(mean, variances),
                _ => Belief.Full(mean, (shared.TransposeAndMultiply(shared) + own).ToArray()),
            };
        return Arb.From(beliefs, Plainer);
    }

    /// <summary>Options with any discount (0 and 1 too), noise and prior, and with no process noise.</summary>
    public static Arbitrary<KtdOptions> Options(int parameterCount)
    {
        var options =
            from discount in Gen.OneOf(Gen.Elements(0.0, 0.9, 1.0), Numbers(0, 1).Generator)
            from noise in Variances
            from variance in Variances
            from prior in Gen.OneOf(Gen.Constant<Belief?>(null), Beliefs(parameterCount).Generator.Select(Belief? (belief) => belief))
            select new KtdOptions { Discount = discount, NoiseVariance = noise, PriorVariance = variance, Prior = prior };
        return Arb.From(options, Plainer);
    }

    /// <summary>Both generators at once. The second, usually the log, is shrunk first.</summary>
    internal static Arbitrary<(T1, T2)> Both<T1, T2>(Arbitrary<T1> first, Arbitrary<T2> second)
    {
        IEnumerable<(T1, T2)> Shrink(T1 left, T2 right) =>
            second.Shrinker(right).Select(plainer => (left, plainer)).Concat(first.Shrinker(left).Select(plainer => (plainer, right)));

        var pairs = first.Generator.SelectMany(_ => second.Generator, (left, right) => (left, right));
        return Arb.From(pairs, pair => Shrink(pair.left, pair.right));
    }

    /// <summary>Seeds for a law's own choices, such as an order.</summary>
    internal static Arbitrary<int> Seeds { get; } = Elements(Enumerable.Range(0, 1000));

    internal static IEnumerable<double> Plainer(double number) =>
        new[] { 0, 1, Math.Round(number), Math.Round(number, 1) }.TakeWhile(plainer => plainer != number).Distinct();

    private static Gen<double> Variances => Numbers(0.1, 10).Generator;

    private static IEnumerable<Belief> Plainer(Belief belief)
    {
        var (mean, covariance) = Gaussian.Of(belief);
        var variances = covariance.Diagonal().ToArray();
        if (covariance.Enumerate().Count(entry => entry != 0) > belief.Dimension)
        {
            yield return Belief.Diagonal(belief.Mean, variances);
        }
        else if (variances.Any(variance => variance != 1))
        {
            yield return Belief.Isotropic(belief.Mean, 1);
        }

        if (mean.Any(entry => entry != 0))
        {
            yield return (mean * 0).ToBelief(covariance);
        }
    }

    private static IEnumerable<KtdOptions> Plainer(KtdOptions options)
    {
        KtdOptions[] candidates =
        [
            options with { Prior = null },
            options with { PriorVariance = 1 },
            options with { NoiseVariance = 1 },
            options with { Discount = 1 },
            .. (options.Prior is { } prior ? Plainer(prior) : []).Select(plainer => options with { Prior = plainer }),
        ];
        return candidates.Where(candidate => candidate != options);
    }
}
