using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The linear step on P itself (Algorithm 2), for additive noise, which also keeps P well conditioned.</summary>
internal sealed class CovarianceFilter(int dimension) : Filter
{
    private readonly Aligned scratch = Aligned.Pinned(2 * Triangle.Pad(dimension));
    private readonly int rows = Triangle.Pad(dimension);
    private ProcessNoise drift = ProcessNoise.None;
    private double variance;

    /// <summary>The part of the predicted variance that the next residual does not share.</summary>
    private double own;

    private Span<double> Direction => scratch.Span[..rows];

    private Span<double> Cross => scratch.Span[rows..];

    // (1 + η)·P + Q is never formed: it is applied to h, and then to P along with the correction.
    public override void Predict(Belief belief, ProcessNoise noise)
    {
        drift = noise;
        var covariance = belief.AsCovariance();
        Source = noise.Eta > 0 && Drift.IsWoundUp(covariance) ? DriftFor(covariance).Unwind(covariance) : covariance;
    }

    public override void Observe(FeatureVector features, FeatureVector next, double discount, double reward, ObservationNoise noise)
    {
        scratch.Span.Clear();
        features.AddTo(Direction, 1);
        next.AddTo(Direction, -discount);
        Compare(reward, TensorPrimitives.Dot<double>(Direction[..dimension], Source.Means), noise);

        Kernel.Best.MultiplySymmetric(Source.Matrix, Direction, Cross);
        TensorPrimitives.Multiply(Cross, 1 + drift.Eta, Cross);
        drift.Multiply(Direction, Cross);
        variance = noise.Variance;
        if (CarriesResidual)
        {
            TensorPrimitives.Add(Cross, Source.Residual.Coupling, Cross);
            variance = Source.Residual.Variance + TensorPrimitives.Dot<double>(Direction, Source.Residual.Coupling);
        }

        variance += TensorPrimitives.Dot<double>(Direction, Cross);
        if (!(variance > 0))
        {
            throw Fail.NonFinite(
                $"Rounding has made the predicted variance {variance}: the additive process noise is too small beside the prior variance. Lower the prior variance, or use η alone.");
        }

        own = variance;
        variance += noise.Carry * noise.Carry * noise.Variance;
    }

    public override Innovation Correct(Belief target)
    {
        var step = Error / variance;
        TensorPrimitives.MultiplyAdd(Cross[..dimension], step, Source.Means, target.Means);
        if (CouplingOf(target) is { } coupling)
        {
            var link = Noise.Carry * Noise.Variance;
            TensorPrimitives.Multiply(Cross, link / variance, coupling);
            target.Residual = new(true, -link * step, Noise.Variance * (own / variance), coupling);
        }

        TensorPrimitives.Multiply(Cross, 1 / Math.Sqrt(variance), Cross);
        Kernel.Best.AddOuterProduct(Source.Matrix, 1 + drift.Eta, -1, Cross, 0, target.Matrix);
        drift.AddTo(target.Matrix);
        if (Noise.Variance < 1e-10 * variance)
        {
            RestoreDiagonal(target.Matrix);
        }

        return new(Error, variance);
    }

    /// <summary>An all but exact observation can cancel a variance to nothing. It keeps at least the noise's share of what was taken off.</summary>
    private void RestoreDiagonal(Triangle covariance)
    {
        for (var i = 0; i < dimension; i++)
        {
            if (covariance[i, i] <= 0)
            {
                covariance[i, i] = Math.Max(Cross[i] * Cross[i] * (Noise.Variance / variance), 1e-290);
            }
        }
    }
}
