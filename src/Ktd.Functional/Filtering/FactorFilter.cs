using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The step on P = L·D·Lᵀ. Linear and unscented observations both reduce to a slope along the columns of L, and share
/// one correction. It only ever multiplies D by positive numbers, so P cannot lose definiteness.
/// </summary>
internal sealed class FactorFilter(int dimension) : Filter
{
    private readonly Aligned scratch = Aligned.Pinned(5 * Triangle.Pad(dimension));
    private readonly double[] offsets = new double[dimension];
    private readonly int rows = Triangle.Pad(dimension);
    private bool inflated;
    private bool fused;
    private double residualVariance;
    private double curvature;

    /// <summary>h, for the correction to project as it goes.</summary>
    private Span<double> Direction => scratch.Span[..rows];

    private Span<double> Slope => scratch.Span.Slice(rows, rows);

    private Span<double> Cross => scratch.Span.Slice(2 * rows, rows);

    private Span<double> InflatedScales => scratch.Span.Slice(3 * rows, rows);

    private Span<double> InflatedCoupling => scratch.Span.Slice(4 * rows, rows);

    private ReadOnlySpan<double> Scales => inflated ? InflatedScales : Source.Scales;

    private ReadOnlySpan<double> Coupling => inflated ? InflatedCoupling : Source.Residual.Coupling;

    public override void Predict(Belief belief, ProcessNoise noise)
    {
        Source = noise.IsAdditive ? DriftFor(belief).ToFactor(belief, noise) : belief.AsFactor();
        inflated = noise.Eta > 0 && !noise.IsAdditive;
        residualVariance = inflated ? Drift.Inflate(Source, noise.Eta, InflatedScales, InflatedCoupling) : Source.Residual.Variance;
    }

    public SigmaSpread SigmaPoints(SigmaWeights weights) => SigmaSpread.Of(Source, Scales, weights, offsets);

    public override void Observe(FeatureVector features, FeatureVector next, double discount, double reward, ObservationNoise noise)
    {
        Compare(reward, features.Dot(Source.Means) - (discount * next.Dot(Source.Means)), noise);
        curvature = 0;
        if (CarriesResidual)
        {
            Coupling.CopyTo(Slope);
        }
        else
        {
            Slope.Clear();
        }

        fused = !features.PaysToSkipZeros(dimension);
        if (fused)
        {
            Direction.Clear();
            features.AddTo(Direction, 1);
            next.AddTo(Direction, -discount);
        }
        else
        {
            features.Project(Source.Matrix, 1, Direction, Slope);
            next.Project(Source.Matrix, -discount, Direction, Slope);
        }
    }

    /// <summary>Takes the observation r = g(θ) + n, given g at the sigma points (eq. 85–88). Uses the images up.</summary>
    public void Observe(SigmaImages images, SigmaWeights weights, double reward, ObservationNoise noise)
    {
        Slope[dimension..].Clear();
        var slope = Slope[..dimension];
        (var predicted, curvature) = images.Reduce(weights, slope);
        Require.Finite(TensorPrimitives.SumOfSquares<double>(slope) + curvature, "variance of the model's output");
        Compare(reward, predicted, noise);

        // From standard deviations along the columns to the unit columns that the correction uses.
        TensorPrimitives.Divide(slope, offsets, slope);
        TensorPrimitives.Multiply(slope, weights.Spread, slope);
        if (CarriesResidual)
        {
            TensorPrimitives.Add(slope, Coupling[..dimension], slope);
        }

        fused = false;
    }

    /// <remarks>
    /// With coloured noise n = ω − γλ·u (eq. 106). What θ leaves unexplained of ω, and the new u, act as white noise
    /// on θ; the same update applied to u's row then gives the next ω.
    /// </remarks>
    public override Innovation Correct(Belief target)
    {
        var own = (CarriesResidual ? residualVariance : Noise.Variance) + curvature;
        var link = Noise.Carry * Noise.Variance;
        var residual = own + (Noise.Carry * link);
        var variance = Kernel.Best.Condition(Source.Matrix, Scales, fused ? Direction : [], Slope, residual, target.Matrix, target.Scales, Cross);
        var step = Error / variance;
        TensorPrimitives.MultiplyAdd(Cross[..dimension], step, Source.Means, target.Means);
        if (CouplingOf(target) is { } coupling)
        {
            TensorPrimitives.Multiply(Slope, link, coupling);
            target.Residual = new(true, -link * step, Noise.Variance * (own / residual), coupling);
        }

        return new(Error, variance);
    }
}
