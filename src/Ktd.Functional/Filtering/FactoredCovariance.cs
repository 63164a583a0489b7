using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// P = L·D·Lᵀ, with L unit lower triangular. Every step only multiplies D by positive numbers or adds to it, so P cannot lose
/// definiteness. The residual's coupling is its row of L, and its variance is its entry of D.
/// </summary>
internal sealed partial class FactoredCovariance(Triangle unit, double[] scales, double[] ceilings)
    : TriangularCovariance(unit.Size, ceilings)
{
    /// <summary>L.</summary>
    public Triangle Unit { get; private set; } = unit;

    /// <summary>The diagonal of D, padded.</summary>
    public double[] Scales => scales;

    /// <summary>L's unit diagonal leaves room for D.</summary>
    public override double this[int row, int column]
    {
        get => row == column ? Scales[column] : Unit[row, column];
        set => (row == column ? ref Scales[column] : ref Unit[row, column]) = value;
    }

    public static FactoredCovariance Identity(int size, double[] ceilings) =>
        new(Triangle.Identity(size), new double[Triangle.Pad(size)], ceilings);

    public override CovarianceForm Independent(int size, double[] ceilings) => Identity(size, ceilings);

    public override FactoredCovariance ToFactored(FilterScratch scratch) => this;

    public override DenseCovariance ToDense(FilterScratch scratch)
    {
        var dense = scratch.DenseLike(Unit, Ceilings);
        var matrix = dense.Matrix.Reset(0);
        var column = scratch.Column;
        var coupling = dense.TakeResidual(Residual);
        coupling.Clear();
        var residualVariance = Residual.Variance;
        for (var j = 0; j < Dimension; j++)
        {
            Unit.CopyColumn(j, column);
            if (Residual is { IsCarried: true, Coupling: { } row })
            {
                TensorPrimitives.MultiplyAdd(column, Scales[j] * row[j], coupling, coupling);
                residualVariance += Scales[j] * row[j] * row[j];
            }

            // Leaving out the root keeps a diagonal prior exact, and skips its O(p³).
            if (!column[(j + 1)..].ContainsAnyExcept(0.0))
            {
                matrix[j, j] += Scales[j];
                continue;
            }

            TensorPrimitives.Multiply(column, Math.Sqrt(Scales[j]), column);
            Kernel.Best.AddOuterProduct(matrix, 1, 1, column, j, matrix);
        }

        dense.Residual = dense.Residual with { Variance = residualVariance };
        return dense;
    }

    public override RandomSource AddDraw(Span<double> parameters, RandomSource random)
    {
        var column = new double[Dimension];
        for (var j = 0; j < Dimension; j++)
        {
            (var draw, random) = random.NextGaussian();
            Unit.CopyColumn(j, column);
            new FeatureVector(column).AddTo(parameters, draw * Math.Sqrt(Scales[j]));
        }

        return random;
    }

    public override bool IsWithin(double limit)
    {
        var room = new double[Rows];
        return Enumerable.Range(0, Dimension).All(j => Scales[j] * Math.Pow(LargestIn(Unit, j, room), 2) <= limit);
    }

    protected override bool HasSameEntries(CovarianceForm other) =>
        other is FactoredCovariance factor
        && Scales.AsSpan(0, Dimension).SequenceEqual(factor.Scales.AsSpan(0, Dimension))
        && Unit.HasSameEntries(factor.Unit);

    /// <summary>D·Lᵀφ and Lᵀφ.</summary>
    protected override void Split(in FeatureVector features, Span<double> left, Span<double> right)
    {
        right.Clear();
        features.Project(Unit, 1, left, right);
        TensorPrimitives.Multiply(right, Scales, left);
    }
}
