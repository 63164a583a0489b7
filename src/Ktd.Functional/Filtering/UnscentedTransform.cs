using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>
/// Where the sigma points lie and how they are weighted (§3.2.2). In n dimensions they are c = α·√(n + κ) standard
/// deviations from the mean. The results depend far more on c than on anything else here.
/// </summary>
[JsonConverter(typeof(UnscentedTransformJsonConverter))]
public sealed record UnscentedTransform
{
    private const string Needs = "it needs n + κ > 0, β + α²κ/n ≥ 0, and α·√(n + κ) from 1e-8 to 1e8";

    private readonly double? fixedSpread;
    private readonly double alpha;
    private readonly double beta;
    private readonly double kappa;

    private UnscentedTransform(double? fixedSpread, double alpha, double beta, double kappa)
    {
        this.fixedSpread = fixedSpread;
        this.alpha = alpha;
        this.beta = beta;
        this.kappa = kappa;
    }

    /// <summary>A spread of 1.1 standard deviations in any dimension.</summary>
    public static UnscentedTransform Default { get; } = WithSpread(1.1);

    internal (double? Spread, double Alpha, double Beta, double Kappa) Parts => (fixedSpread, alpha, beta, kappa);

    /// <summary>
    /// Holds c steady as the dimension grows: α = c/√n and κ = 0. β is 2 − c² + α², which makes the variance of a square
    /// along one axis exact, or 0 if that is negative.
    /// </summary>
    public static UnscentedTransform WithSpread(double spread) =>
        new(Require.Positive(spread, "spread of the unscented transform"), 0, 2, 0);

    /// <summary>The paper's transform (eq. 74–77), which is the scaled one at α = 1 and β = 0.</summary>
    public static UnscentedTransform Plain(double kappa) => Scaled(1, 0, kappa);

    /// <summary>The scaled transform. It needs n + κ &gt; 0 and β + α²κ/n ≥ 0, or a variance could come out negative.</summary>
    public static UnscentedTransform Scaled(double alpha, double beta, double kappa) =>
        double.IsFinite(beta) && double.IsFinite(kappa)
            ? new(null, Require.Positive(alpha, "α of the unscented transform"), beta, kappa)
            : throw Fail.Setting($"The unscented transform needs a finite β and κ, but they are {beta} and {kappa}.");

    /// <inheritdoc/>
    public override string ToString() =>
        fixedSpread is { } spread
            ? FormattableString.Invariant($"WithSpread({spread})")
            : FormattableString.Invariant($"Scaled({alpha}, {beta}, {kappa})");

    /// <summary>The transform for p parameters, which coloured noise extends by two dimensions (eq. 109).</summary>
    internal SigmaWeights For(int parameters, bool coloured = false)
    {
        var n = parameters + (coloured ? 2 : 0);
        var a = fixedSpread / Math.Sqrt(n) ?? alpha;
        var spread = fixedSpread ?? (a * Math.Sqrt(n + kappa));
        var b = fixedSpread is null ? beta : Math.Max(0, 2 - (spread * spread) + (a * a));
        return spread is >= 1e-8 and <= 1e8 && b + (a * a * kappa / n) >= 0
            ? new(spread, b - (a * a))
            : throw Fail.Setting($"The unscented transform (α = {a}, β = {b}, κ = {kappa}) is invalid in n = {n} dimensions: {Needs}.");
    }
}

/// <summary>A transform in a known dimension.</summary>
/// <param name="Spread">c.</param>
/// <param name="Excess">β − α², the extra weight of the centre in a variance.</param>
internal readonly record struct SigmaWeights(double Spread, double Excess);
