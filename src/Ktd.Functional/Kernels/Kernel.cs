using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// The O(p²) loops, at the widest vectors that the processor accelerates. Every span has at least
/// <see cref="Triangle.Rows"/> entries, and a target triangle may be the source itself.
/// </summary>
internal abstract class Kernel
{
    /// <summary>Compiles a loop once, alone and without a profile. One from a small model would slow every large one by a third.</summary>
    public const MethodImplOptions Steady = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public static readonly Kernel Best =
        Vector512.IsHardwareAccelerated ? new Kernel<Lanes512, Vector512<double>>()
        : Vector.IsHardwareAccelerated ? new Kernel<LanesNative, Vector<double>>()
        : new Kernel<LanesScalar, double>();

    protected static readonly Kernel Scalar = new Kernel<LanesScalar, double>();

    public static int Width
    {
        // A call left in a kernel would spill all its vectors.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.IsHardwareAccelerated ? Lanes512.Width : NativeWidth;
    }

    private static int NativeWidth
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector.IsHardwareAccelerated ? LanesNative.Width : LanesScalar.Width;
    }

    /// <summary>slope += Lᵀx, where x is zero outside rows [<paramref name="from"/>, <paramref name="to"/>).</summary>
    public abstract void Project(Triangle unit, ReadOnlySpan<double> x, int from, int to, Span<double> slope);

    /// <summary>The largest weightᵢ·entryᵢ² in a column.</summary>
    public abstract double LargestWeightedSquare(Triangle triangle, int column, ReadOnlySpan<double> weights);

    /// <summary>Takes off x the multiple of a column that leaves Σᵢ weightᵢ·entryᵢ·xᵢ = 0.</summary>
    public abstract void Orthogonalise(Triangle triangle, int column, ReadOnlySpan<double> weights, Span<double> x);

    /// <summary>The diagonal of L·D·Lᵀ.</summary>
    public abstract void Diagonal(Triangle unit, ReadOnlySpan<double> scales, Span<double> diagonal);

    /// <summary>The largest magnitude among finite numbers, whose count is padded.</summary>
    public abstract double Largest(ReadOnlySpan<double> values);

    /// <summary>x += xGain·y and y += yGain·x at once, for spans of any one length.</summary>
    public abstract void Exchange(Span<double> x, Span<double> y, double xGain, double yGain);

    /// <summary>
    /// Conditions P = L·D·Lᵀ on one observation with slope f = <paramref name="slope"/> + Lᵀx, in a single pass
    /// (Bierman's form of Carlson's update, which needs no square root). From the last column to the first, starting
    /// at t = <paramref name="residual"/> and b = 0: t′ = t + dⱼfⱼ², dⱼ′ = dⱼ·t/t′, Lⱼ′ = Lⱼ − b·fⱼ/t, b += Lⱼ·dⱼfⱼ.
    /// Leaves fⱼ/t in the slope and P_θr in <paramref name="cross"/>, and returns P_r. An empty x counts as zero.
    /// </summary>
    public abstract double Condition(
        Triangle source, ReadOnlySpan<double> scales, ReadOnlySpan<double> x, Span<double> slope, double residual,
        Triangle target, Span<double> targetScales, Span<double> cross);

    /// <summary>The scalar half of <see cref="Condition"/>, for an observation whose whole slope is known.</summary>
    public abstract void Absorb(PassRow first, int size, ReadOnlySpan<double> scales, Span<double> targetScales);

    /// <summary>
    /// <see cref="Inflate"/> and <see cref="Condition"/> in place for each row in turn, in one pass. The first must have been through
    /// <see cref="Absorb"/>. Writes Lᵀh, for the final L, as the slope of the <paramref name="following"/> row unless that is sparse.
    /// </summary>
    public abstract void ConditionAll(
        Triangle unit, Span<double> scales, ReadOnlySpan<double> ceilings, double eta, ReadOnlySpan<PassRow> rows, PassRow? following);

    /// <summary>
    /// Multiplies each scale that is not past its ceiling by 1 + η, and divides its coupling likewise. Returns how
    /// much Σ scale·coupling² fell. An empty coupling counts as zero.
    /// </summary>
    public abstract double Inflate(
        ReadOnlySpan<double> scales, ReadOnlySpan<double> ceilings, double eta, ReadOnlySpan<double> coupling,
        Span<double> targetScales, Span<double> targetCoupling);

    /// <summary>
    /// One layer of many networks: each unit gives its bias plus its weights times the inputs, or the tanh of that.
    /// Every number in the three spans is a run of <paramref name="points"/> values, one for each network.
    /// </summary>
    public abstract void Layer(ReadOnlySpan<double> weights, ReadOnlySpan<double> inputs, int points, bool tanh, Span<double> outputs);

    /// <summary>product += S·x for a symmetric S.</summary>
    public abstract void MultiplySymmetric(Triangle symmetric, ReadOnlySpan<double> x, Span<double> product);

    /// <summary>target = scale·source + sign·u·uᵀ for symmetric matrices, from the block of <paramref name="firstColumn"/> on.</summary>
    public abstract void AddOuterProduct(
        Triangle source, double scale, double sign, ReadOnlySpan<double> u, int firstColumn, Triangle target);
}
