using System.Numerics.Tensors;
using System.Runtime.InteropServices;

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
        if (noise.GainDecay is { } decay)
        {
            posterior.TraceGains(belief.Means, direction, innovation, decay);
        }
        else
        {
            posterior.RememberSparsely(direction, noise, shares, innovation);
        }

        posterior.Condition(belief.Means, direction, innovation, shares.Total);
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

    /// <summary>
    /// An error is part of the λ-return of each earlier state of the episode, so it also moves the mean by their faded gains. Those
    /// are kept where coloured noise keeps its coupling, and end with the episode in the same way.
    /// </summary>
    private void TraceGains(double[] mean, in FeatureVector direction, Innovation innovation, double decay)
    {
        var kept = 0;
        if (Residual.IsCarried)
        {
            Coupling.AddTo(mean, innovation.Error);
            kept = decay > 0 ? FadeCoupling(decay) : 0;
        }

        CollectionsMarshal.SetCount(CouplingIndices, kept);
        CollectionsMarshal.SetCount(CouplingValues, kept);
        Residual = decay > 0 ? new(true, Mean: 0, Variance: 1, Coupling: null) : default;
        for (var k = 0; decay > 0 && k < direction.Values.Length; k++)
        {
            var gain = Variances[direction.Indices[k]].Variance * direction.Values[k] / innovation.Variance;
            CouplingIndices.Add(direction.Indices[k]);
            CouplingValues.Add(decay * gain);
        }
    }

    /// <summary>Scales the coupling, moves what is not negligible to its front, and returns how many entries that is.</summary>
    private int FadeCoupling(double decay)
    {
        var negligible = CouplingValues.Count == 0 ? 0 : NegligibleShare * Math.Abs(TensorPrimitives.MaxMagnitude(Coupling.Values));
        var kept = 0;
        for (var k = 0; k < CouplingValues.Count; k++)
        {
            if (Math.Abs(CouplingValues[k]) > negligible)
            {
                CouplingIndices[kept] = CouplingIndices[k];
                CouplingValues[kept++] = decay * CouplingValues[k];
            }
        }

        return kept;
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
