namespace Ktd.Functional;

/// <summary>
/// The buffers that the steps write into, each made on first need. A fold reuses one. A public step makes a fresh one,
/// which its result may keep. No step reads what an earlier one left here, except through the values that it is given.
/// </summary>
/// <param name="dimension">The number of parameters.</param>
/// <param name="isLasting">Whether it will serve many steps, and so should stay aligned when the collector runs.</param>
internal sealed class FilterScratch(int dimension, bool isLasting = false)
{
    private const int VectorCount = 4;

    private readonly int rows = Triangle.Pad(dimension);
    private Aligned? vectors;
    private FactoredCovariance? inflated;
    private FactoredCovariance? factor;
    private DenseCovariance? dense;
    private FactorSum? factorSum;

    public Span<double> Direction => Vector(0);

    public Span<double> Slope => Vector(1);

    public Span<double> Cross => Vector(2);

    /// <summary>One column of a triangle. Its padding must stay zero.</summary>
    public Span<double> Column => Vector(3);

    public double[] Offsets => field ??= new double[dimension];

    public RoundingScreen Screen => field ??= new(rows);

    public SparseSum SparseSum => field ??= new();

    public FactorSum FactorSum => factorSum ??= new(dimension);

    /// <summary>A factor with its own D and residual, over an L that it only reads.</summary>
    public FactoredCovariance FactorOver(Triangle unit, double[] ceilings) =>
        (inflated ??= NewFactor(unit, ceilings)).Repoint(unit, ceilings);

    /// <summary>A factor to overwrite.</summary>
    public FactoredCovariance FactorLike(Triangle shape, double[] ceilings) =>
        (factor ??= NewFactor(shape.Blank(), ceilings)).Repoint(factor.Unit, ceilings);

    /// <summary>A covariance to overwrite.</summary>
    public DenseCovariance DenseLike(Triangle shape, double[] ceilings) =>
        (dense ??= new(shape.Blank(), ceilings) { Residual = NewResidual() }).Repoint(ceilings);

    /// <summary>Ends a fold, so that idle scratch space keeps no triangle alive.</summary>
    public void Release()
    {
        inflated?.Repoint(Triangle.Empty, []);
        factor = null;
        dense = null;
        factorSum = null;
    }

    private Span<double> Vector(int index)
    {
        vectors ??= isLasting ? Aligned.Pinned(VectorCount * rows) : Aligned.Zeros(VectorCount * rows);
        return vectors.Value.Span.Slice(index * rows, rows);
    }

    private FactoredCovariance NewFactor(Triangle unit, double[] ceilings) =>
        new(unit, new double[rows], ceilings) { Residual = NewResidual() };

    private Residual NewResidual() => new(false, 0, 0, new double[rows]);
}
