using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// P itself, which takes additive noise at no extra cost. A step that would cancel too many of its digits goes to a factor instead.
/// The residual's coupling is cov(θ, ω), and its variance is var(ω).
/// </summary>
internal sealed partial class DenseCovariance(Triangle matrix, double[] ceilings) : TriangularCovariance(matrix.Size, ceilings)
{
    public Triangle Matrix => matrix;

    public override double this[int row, int column]
    {
        get => Matrix[row, column];
        set => Matrix.SetSymmetric(row, column, value);
    }

    public static DenseCovariance Zero(int size, double[] ceilings) => new(Triangle.Zero(size), ceilings);

    public override CovarianceForm Independent(int size, double[] ceilings) => Zero(size, ceilings);

    public override DenseCovariance ToDense(FilterScratch scratch) => this;

    public override FactoredCovariance ToFactored(FilterScratch scratch)
    {
        var factor = scratch.FactorLike(Matrix, Ceilings);
        var column = scratch.Column;
        Factorisation.Factorise(CopyIn(scratch).Matrix, factor.Unit, factor.Scales, column);
        var coupling = factor.Residual.Coupling!;
        var unexplained = Residual.Variance;
        if (Residual.IsCarried)
        {
            // Solve L·D·l = cov(θ, ω). What θ does not explain of var(ω) is left over.
            Residual.Coupling!.CopyTo(coupling, 0);
            for (var j = 0; j < Dimension; j++)
            {
                var pivot = Factorisation.Plausible(coupling[j], factor.Scales[j], Residual.Variance);
                factor.Unit.CopyColumn(j, column);
                TensorPrimitives.MultiplyAdd(column, -pivot, coupling, coupling);
                coupling[j] = pivot / factor.Scales[j];
                unexplained -= pivot * coupling[j];
            }
        }

        var floor = Factorisation.Rounding * Residual.Variance;
        factor.Residual = Residual with { Variance = Math.Max(unexplained, floor), Coupling = coupling };
        return factor;
    }

    public override bool IsWithin(double limit)
    {
        var room = new double[Rows];
        return Enumerable.Range(0, Dimension).All(j => LargestIn(Matrix, j, room) <= limit);
    }

    /// <summary>Gives a covariance that is scratch space other ceilings.</summary>
    public DenseCovariance Repoint(double[] sharedCeilings)
    {
        Ceilings = sharedCeilings;
        return this;
    }

    /// <summary>Makes scratch space carry this residual, and returns its own coupling for the caller to fill.</summary>
    public Span<double> TakeResidual(Residual residual)
    {
        Residual = residual with { Coupling = Residual.Coupling };
        return Residual.Coupling;
    }

    protected override bool HasSameEntries(CovarianceForm other) => other is DenseCovariance dense && Matrix.HasSameEntries(dense.Matrix);

    /// <summary>φ and Pφ.</summary>
    protected override void Split(in FeatureVector features, Span<double> left, Span<double> right)
    {
        left.Clear();
        right.Clear();
        features.AddTo(left, 1);
        Kernel.Best.MultiplySymmetric(Matrix, left, right);
    }

    /// <summary>This covariance in the scratch space, where it may be changed. It may be there already.</summary>
    private DenseCovariance CopyIn(FilterScratch scratch)
    {
        var copy = scratch.DenseLike(Matrix, Ceilings);
        if (copy != this)
        {
            Matrix.CopyTo(copy.Matrix);
            Residual.Coupling.AsSpan().CopyTo(copy.TakeResidual(Residual));
        }

        return copy;
    }
}
