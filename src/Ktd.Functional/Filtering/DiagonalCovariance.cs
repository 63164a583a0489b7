using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>One parameter's variance, as it was when the clock of its covariance showed <paramref name="Time"/>.</summary>
internal record struct DatedVariance(double Variance, long Time);

/// <summary>
/// Only the variances, so that a step costs what its non-zero features cost. Drift would touch every parameter, so a step only
/// advances a clock, and a variance catches up when it is read. The residual's coupling is sparse too, and kept apart from it.
/// </summary>
internal sealed partial class DiagonalCovariance(DatedVariance[] variances, double[] ceilings) : CovarianceForm(variances.Length, ceilings)
{
    private static readonly Spare<SparseSum> Sums = new(() => new());

    /// <summary>Below this, a variance is under its own ceiling, which need not be fetched from memory.</summary>
    private readonly double lowestCeiling = ceilings.Take(variances.Length).Min();

    public DatedVariance[] Variances { get; private set; } = variances;

    /// <summary>How many steps have drifted.</summary>
    public long Clock { get; set; }

    /// <summary>The drift of each of those steps.</summary>
    public ProcessNoise Drift
    {
        get;
        set
        {
            field = value;
            GrowthRate = LogOnePlus(value.Eta);
        }
    } = ProcessNoise.None;

    /// <summary>With <see cref="CouplingValues"/>, the slope of the residual ω on θ. Empty between episodes.</summary>
    public List<int> CouplingIndices { get; private set; } = [];

    public List<double> CouplingValues { get; private set; } = [];

    /// <summary>ln(1 + η).</summary>
    private double GrowthRate { get; set; }

    private FeatureVector Coupling => new(CollectionsMarshal.AsSpan(CouplingValues), CollectionsMarshal.AsSpan(CouplingIndices));

    public override double this[int row, int column]
    {
        get => VarianceAt(column, Clock);
        set => Variances[column] = new(value, Clock);
    }

    public override int ColumnEnd(int column) => column + 1;

    public override CovarianceForm Independent(int size, double[] ceilings) => new DiagonalCovariance(new DatedVariance[size], ceilings);

    public override CovarianceForm SuitedTo(ProcessNoise noise) =>
        noise.IsDiagonal ? this : throw Fail.Setting($"A belief that is kept diagonal cannot take a full matrix of process noise.");

    public override FactoredCovariance ToFactored(FilterScratch scratch)
    {
        var factor = FactoredCovariance.Identity(Require.ParameterCount(Dimension, "full covariance"), Ceilings);
        for (var i = 0; i < Dimension; i++)
        {
            factor[i, i] = this[i, i];
        }

        if (Residual.IsCarried)
        {
            // In a factor, the coupling is the same slope, but dense.
            factor.Residual = Residual with { Coupling = new double[Ceilings.Length] };
            Coupling.AddTo(factor.Residual.Coupling, 1);
        }

        return factor;
    }

    public override DenseCovariance ToDense(FilterScratch scratch) => ToFactored(scratch).ToDense(scratch);

    public override double Variance(in FeatureVector features) => Covariance(features, features);

    public override void Covariances(FeatureList features, Span<double> lower)
    {
        for (var i = 0; i < features.Count; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                lower[(i * features.Count) + j] = Covariance(features[i], features[j]);
            }
        }
    }

    public override RandomSource AddDraw(Span<double> parameters, RandomSource random)
    {
        for (var i = 0; i < Dimension; i++)
        {
            (var draw, random) = random.NextGaussian();
            parameters[i] += draw * Math.Sqrt(this[i, i]);
        }

        return random;
    }

    public override bool IsWithin(double limit) => Variances.All(dated => dated.Variance <= limit) && Ceilings.Max() <= limit;

    protected override bool HasSameEntries(CovarianceForm other) =>
        other is DiagonalCovariance diagonal
        && Clock == diagonal.Clock
        && Drift == diagonal.Drift
        && Variances.AsSpan().SequenceEqual(diagonal.Variances)
        && (!Residual.IsCarried || HasSameCoupling(diagonal));

    private bool HasSameCoupling(DiagonalCovariance other) =>
        CouplingIndices.SequenceEqual(other.CouplingIndices) && CouplingValues.SequenceEqual(other.CouplingValues);

    /// <summary>leftᵀ·P·right. An index may be repeated, so the left vector is first summed by index.</summary>
    private double Covariance(in FeatureVector left, in FeatureVector right)
    {
        var sum = Sums.Take();
        sum.Start(left.Values.Length);
        sum.Add(left, 1);
        var covariance = 0.0;
        for (var k = 0; k < right.Values.Length; k++)
        {
            var index = right.IndexOf(k);
            covariance += sum.ValueAt(index) * VarianceAt(index, Clock) * right.Values[k];
        }

        Sums.Return(sum);
        return covariance;
    }
}
