using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The correction step on a diagonal. The mean moves as in the full filter. Of the posterior's precision only the diagonal is kept,
/// which makes each variance that of its parameter if all the others were known.
/// </summary>
internal sealed partial class DiagonalCovariance
{
    /// <summary>A part of the coupling that has faded to this share of the largest is dropped, to keep it sparse.</summary>
    private const double NegligibleShare = 1e-9;

    public override Correction Correct(in PredictedBelief predicted, in LinearObservation observation, FilterScratch scratch, Belief? spent)
    {
        var noise = observation.Noise;
        var remembers = Residual.IsPartOf(noise);
        var direction = Direction(observation, remembers ? Coupling : default, scratch.SparseSum);
        var shares = noise.Shares(own: remembers ? Residual.Variance : noise.Variance);

        var belief = spent?.Form == this ? spent : new([.. predicted.Mean], Copy());
        var posterior = (DiagonalCovariance)belief.Form;
        var explained = posterior.CatchUp(direction, predicted.Owed);
        var innovation = new Innovation(observation.Error, explained + shares.Total);
        posterior.Condition(belief.Means, direction, innovation, shares.Total);
        posterior.RememberSparsely(direction, noise, shares, innovation);
        return new(belief, innovation);
    }

    /// <summary>How the observation depends on θ: through φ − γ·φ′, and through the remembered residual.</summary>
    private static FeatureVector Direction(scoped in LinearObservation observation, scoped FeatureVector coupling, SparseSum sum)
    {
        sum.Start(coupling.Values.Length + observation.Features.Values.Length + observation.NextFeatures.Values.Length);
        sum.Add(coupling, 1);
        sum.Add(observation.Features, 1);
        sum.Add(observation.NextFeatures, -observation.Discount);
        return sum.Vector;
    }

    /// <summary>Advances the clock, brings the variances along the direction h up to date, and returns hᵀPh.</summary>
    private double CatchUp(in FeatureVector direction, ProcessNoise owed)
    {
        Clock = TimeAfter(owed);
        if (Drifts(owed) && !ReferenceEquals(owed, Drift))
        {
            // The two are equal, as after a load. Holding the learner's own makes the next comparison immediate.
            Drift = owed;
        }

        var explained = 0.0;
        for (var k = 0; k < direction.Values.Length; k++)
        {
            var variance = VarianceAt(direction.Indices[k], Clock);
            Variances[direction.Indices[k]] = new(variance, Clock);
            explained += variance * direction.Values[k] * direction.Values[k];
        }

        return explained;
    }

    /// <summary>θ̂ += gain·error, and each precision grows by h²/noise.</summary>
    private void Condition(double[] mean, in FeatureVector direction, Innovation innovation, double noiseVariance)
    {
        var perVariance = 1 / innovation.Variance;
        for (var k = 0; k < direction.Values.Length; k++)
        {
            ref var dated = ref Variances[direction.Indices[k]];
            var covariance = dated.Variance * direction.Values[k];
            mean[direction.Indices[k]] += covariance * perVariance * innovation.Error;
            dated.Variance *= noiseVariance / (noiseVariance + (covariance * direction.Values[k]));
        }
    }

    private void RememberSparsely(in FeatureVector direction, in ObservationNoise noise, in NoiseShares shares, Innovation innovation)
    {
        CouplingIndices.Clear();
        CouplingValues.Clear();
        var mean = -shares.Link * innovation.Error / innovation.Variance;
        Residual = noise.Continues ? new(true, mean, shares.Remaining, Coupling: null) : default;
        if (!noise.Continues || shares.Link == 0 || direction.Values.IsEmpty)
        {
            return;
        }

        var negligible = NegligibleShare * Math.Abs(TensorPrimitives.MaxMagnitude(direction.Values));
        for (var k = 0; k < direction.Values.Length; k++)
        {
            if (Math.Abs(direction.Values[k]) > negligible)
            {
                CouplingIndices.Add(direction.Indices[k]);
                CouplingValues.Add(direction.Values[k] * (shares.Link / shares.Total));
            }
        }
    }
}
