using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The correction step on a factor. Linear and unscented observations both reduce to a slope along the columns of L.</summary>
internal sealed partial class FactoredCovariance
{
    public override Correction Correct(in PredictedBelief predicted, in LinearObservation observation, FilterScratch scratch, Belief? spent)
    {
        var direction = scratch.Direction;
        var slope = scratch.Slope;
        observation.WriteDirection(direction);
        if (Residual.IsPartOf(observation.Noise))
        {
            Residual.Coupling.CopyTo(slope);
        }
        else
        {
            slope.Clear();
        }

        var needsScreen = NeedsScreen(direction, observation.Noise);
        var linearised = new Linearisation(observation.Error, 0, observation.Noise);
        if (observation.Features.PaysToSkipZeros(Dimension))
        {
            observation.Features.Project(Unit, 1, direction, slope);
            observation.NextFeatures.Project(Unit, -observation.Discount, direction, slope);
            return Condition(predicted.Mean, [], slope, linearised, needsScreen, scratch, spent);
        }

        if (needsScreen)
        {
            Kernel.Best.Project(Unit, direction, 0, Dimension, slope);
            direction = [];
        }

        // Otherwise the direction is projected in the same pass that corrects.
        return Condition(predicted.Mean, direction, slope, linearised, needsScreen, scratch, spent);
    }

    /// <summary>Conditions on an observation with this slope along the columns of L, which is padded and is used up.</summary>
    public Correction Correct(double[] mean, Span<double> slope, in Linearisation observation, FilterScratch scratch, Belief? spent)
    {
        if (Residual.IsPartOf(observation.Noise))
        {
            TensorPrimitives.Add(slope, Residual.Coupling, slope);
        }

        return Condition(mean, [], slope, observation, NeedsScreen(slope, observation.Noise), scratch, spent);
    }

    private bool NeedsScreen(ReadOnlySpan<double> features, in ObservationNoise noise) =>
        RoundingScreen.IsNeeded(Kernel.Best.Largest(Scales), Kernel.Best.Largest(features), noise.Variance);

    /// <remarks>
    /// With coloured noise n = ω − γλ·u (eq. 106). What θ leaves unexplained of ω, and the new u, act as white noise
    /// on θ. The same update applied to u's row then gives the next ω.
    /// </remarks>
    private Correction Condition(
        double[] mean, ReadOnlySpan<double> unprojected, Span<double> slope, in Linearisation observation, bool needsScreen,
        FilterScratch scratch, Belief? spent)
    {
        var posterior = spent is { Form: FactoredCovariance } ? spent : new(new double[Dimension], Blank());
        var target = (FactoredCovariance)posterior.Form;
        if (ReferenceEquals(posterior, spent))
        {
            target.Unit.Realign();
        }

        var noise = observation.Noise;
        var shares = noise.Shares((Residual.IsPartOf(noise) ? Residual.Variance : noise.Variance) + observation.Curvature);
        var isScreened = needsScreen && scratch.Screen.Withhold(this, slope, shares.Total);
        var trusted = isScreened ? scratch.Screen.Trusted : Scales;
        var cross = scratch.Cross;
        var variance = Kernel.Best.Condition(Unit, trusted, unprojected, slope, shares.Total, target.Unit, target.Scales, cross);
        if (isScreened)
        {
            scratch.Screen.Restore(target, cross);
        }

        var scaledError = observation.Error / variance;
        TensorPrimitives.MultiplyAdd(cross[..Dimension], scaledError, mean, posterior.Means);
        if (target.Remember(noise, shares, scaledError) is { } coupling)
        {
            TensorPrimitives.Multiply(slope, shares.Link, coupling);
        }

        return new(posterior, new(observation.Error, variance));
    }
}
