namespace Ktd.Functional;

/// <summary>The prediction step on a factor.</summary>
internal sealed partial class FactoredCovariance
{
    /// <summary>P itself keeps about half the digits of a conditional variance that is this share of the marginal one.</summary>
    private const double SmallestDenseShare = 1e-8;

    /// <summary>Additive noise has full rank, which P itself takes in O(p), and a factor only in O(p³).</summary>
    public override CovarianceForm SuitedTo(ProcessNoise noise)
    {
        if (!noise.IsAdditive)
        {
            return this;
        }

        var scratch = new FilterScratch(Dimension);
        return SurvivesAsDense(noise, scratch) ? ToDense(scratch) : this;
    }

    public override PredictedBelief Predict(double[] mean, ProcessNoise noise, FilterScratch scratch)
    {
        var inflated = noise.Eta > 0 ? Inflated(noise.Eta, scratch) : this;
        return new(mean, noise.IsAdditive ? inflated.Plus(noise, scratch) : inflated, ProcessNoise.None);
    }

    /// <summary>A factor to overwrite, for the belief that follows this one.</summary>
    public FactoredCovariance Blank() => new(Unit.Blank(), new double[Rows], Ceilings);

    /// <summary>Points a factor that is scratch space at another L and other ceilings.</summary>
    public FactoredCovariance Repoint(Triangle sharedUnit, double[] sharedCeilings)
    {
        Unit = sharedUnit;
        Ceilings = sharedCeilings;
        return this;
    }

    /// <summary>(1 + η)·P in the columns that are below their ceilings. It shares L with this factor.</summary>
    private FactoredCovariance Inflated(double eta, FilterScratch scratch)
    {
        var inflated = scratch.FactorOver(Unit, Ceilings);
        var coupling = inflated.Residual.Coupling;
        var carried = Residual.IsCarried ? Residual.Coupling : [];
        var unexplained = Kernel.Best.Inflate(Scales, Ceilings, eta, carried, inflated.Scales, coupling);
        inflated.Residual = Residual with { Variance = Residual.Variance + unexplained, Coupling = coupling };
        return inflated;
    }

    /// <summary>P + Q, as P itself where that loses little.</summary>
    private CovarianceForm Plus(ProcessNoise noise, FilterScratch scratch)
    {
        if (!SurvivesAsDense(noise, scratch))
        {
            return scratch.FactorSum.Add(this, noise, scratch.FactorLike(Unit, Ceilings));
        }

        var dense = ToDense(scratch);
        noise.AddTo(dense.Matrix);
        return dense;
    }

    private bool SurvivesAsDense(ProcessNoise noise, FilterScratch scratch)
    {
        var marginal = scratch.Column;
        Kernel.Best.Diagonal(Unit, Scales, marginal);
        for (var j = 0; j < Dimension; j++)
        {
            if (Scales[j] + noise.Pivot(j) < SmallestDenseShare * marginal[j])
            {
                return false;
            }
        }

        return true;
    }
}
