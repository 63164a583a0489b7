using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The correction step on P itself (Algorithm 2).</summary>
internal sealed partial class DenseCovariance
{
    /// <summary>A variance that is a smaller share than this of the entries that it is summed from has under six digits left.</summary>
    private const double SmallestShare = 1e-10;

    /// <summary>Above any variance that a belief can have. A step takes no more than that off a definite P.</summary>
    private const double LargestEntry = 1e110;

    // (1 + η)·P + Q is never formed: it is applied to h, and then to P along with the correction.
    public override Correction Correct(in PredictedBelief predicted, in LinearObservation observation, FilterScratch scratch, Belief? spent)
    {
        var (owed, noise) = (predicted.Owed, observation.Noise);
        var direction = scratch.Direction;
        var cross = scratch.Cross;
        observation.WriteDirection(direction);
        cross.Clear();
        Kernel.Best.MultiplySymmetric(Matrix, direction, cross);
        TensorPrimitives.Multiply(cross, 1 + owed.Eta, cross);
        owed.Multiply(direction, cross);
        var explained = TensorPrimitives.Dot<double>(direction, cross);
        var own = noise.Variance + explained;
        if (Residual.IsPartOf(noise))
        {
            TensorPrimitives.Add(cross, Residual.Coupling, cross);
            var shared = TensorPrimitives.Dot<double>(direction, Residual.Coupling);
            own = Residual.Variance + shared + TensorPrimitives.Dot<double>(direction, cross);
        }

        var largestCross = Kernel.Best.Largest(cross);
        var looksDefinite = own > 0 && largestCross * largestCross <= LargestEntry * own;
        if (!(looksDefinite && KeepsItsDigits(direction, Math.Min(explained, own), noise.Variance, owed, scratch)))
        {
            return Settle(owed, scratch).ToFactored(scratch).Correct(predicted, observation, scratch, spent);
        }

        var posterior = spent is { Form: DenseCovariance } ? spent : new(new double[Dimension], Blank());
        var target = (DenseCovariance)posterior.Form;
        if (ReferenceEquals(posterior, spent))
        {
            target.Matrix.Realign();
        }

        var shares = noise.Shares(own);
        var variance = shares.Total;
        var scaledError = observation.Error / variance;
        TensorPrimitives.MultiplyAdd(cross[..Dimension], scaledError, predicted.Mean, posterior.Means);
        if (target.Remember(noise, shares, scaledError) is { } coupling)
        {
            TensorPrimitives.Multiply(cross, shares.Link / variance, coupling);
        }

        TensorPrimitives.Multiply(cross, 1 / Math.Sqrt(variance), cross);
        Kernel.Best.AddOuterProduct(Matrix, 1 + owed.Eta, -1, cross, 0, target.Matrix);
        owed.AddTo(target.Matrix);
        if (noise.Variance < SmallestShare * variance)
        {
            target.RestoreDiagonal(cross, noise.Variance / variance);
        }

        return new(posterior, new(observation.Error, variance));
    }

    private DenseCovariance Blank() => new(Matrix.Blank(), Ceilings);

    /// <summary>Whether the variance along the direction, after this step and the next one's Q, stands out from P's rounding.</summary>
    private bool KeepsItsDigits(ReadOnlySpan<double> direction, double before, double noise, ProcessNoise owed, FilterScratch scratch)
    {
        var gross = Matrix.WeightedDiagonal(direction);
        if (Math.Min(before, noise) >= SmallestShare * gross)
        {
            return true;
        }

        var drift = scratch.Slope;
        drift.Clear();
        owed.Multiply(direction, drift);
        return before > SmallestShare * gross && TensorPrimitives.Dot<double>(direction, drift) > SmallestShare * gross;
    }

    /// <summary>An all but exact observation can cancel a variance to nothing. It keeps the noise's share of what was taken off.</summary>
    private void RestoreDiagonal(ReadOnlySpan<double> takenRoots, double noiseShare)
    {
        for (var i = 0; i < Dimension; i++)
        {
            if (Matrix[i, i] <= 0)
            {
                Matrix[i, i] = Math.Max(takenRoots[i] * takenRoots[i] * noiseShare, 1e-290);
            }
        }
    }
}
