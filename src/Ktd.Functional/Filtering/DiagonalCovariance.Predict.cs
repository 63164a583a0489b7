namespace Ktd.Functional;

/// <summary>The prediction step on a diagonal, which is put off for each parameter until it is next read.</summary>
internal sealed partial class DiagonalCovariance
{
    public override PredictedBelief Predict(double[] mean, ProcessNoise noise, FilterScratch scratch)
    {
        if (!noise.IsDiagonal)
        {
            return ToDense(scratch).Predict(mean, noise, scratch);
        }

        var keepsItsClock = !Drifts(noise) || noise == Drift;
        return new(mean, keepsItsClock ? this : CaughtUp(noise), noise);
    }

    public override CovarianceForm Settle(ProcessNoise owed, FilterScratch scratch)
    {
        var later = (DiagonalCovariance)MemberwiseClone();
        later.Clock = TimeAfter(owed);
        return later;
    }

    private static bool Drifts(ProcessNoise noise) => noise.Eta > 0 || noise.IsAdditive;

    // The framework's LogP1 and ExpM1 lose the digits of a small argument, as η often is.

    private static double LogOnePlus(double x) => x < 1e-5 ? x * (1 - (x / 2) + (x * x / 3)) : Math.Log(1 + x);

    private static double ExpLessOne(double x) => x < 1e-5 ? x * (1 + (x / 2) + (x * x / 6)) : Math.Exp(x) - 1;

    private long TimeAfter(ProcessNoise owed) => Drifts(owed) ? Clock + 1 : Clock;

    /// <summary>The closed form of P ← (1 + η)·P + q over the steps since the variance was stored.</summary>
    private double VarianceAt(int parameter, long time)
    {
        var (stored, storedAt) = Variances[parameter];
        var steps = time - storedAt;
        if (steps == 0)
        {
            return stored;
        }

        // Growth by e^500 takes any variance past its ceiling, and is still finite.
        var growth = ExpLessOne(Math.Min(steps * GrowthRate, 500));
        var additions = Drift.Eta > 0 ? growth / Drift.Eta : steps;
        var drifted = stored + (growth * stored) + (additions * Drift.Pivot(parameter));
        return drifted <= lowestCeiling ? drifted : Math.Min(drifted, Ceilings[parameter]);
    }

    /// <summary>A copy with every variance up to date, whose clock can therefore count another drift.</summary>
    private DiagonalCovariance CaughtUp(ProcessNoise drift)
    {
        var copy = Copy();
        for (var i = 0; i < Dimension; i++)
        {
            copy[i, i] = this[i, i];
        }

        copy.Drift = drift;
        return copy;
    }

    private DiagonalCovariance Copy()
    {
        var copy = (DiagonalCovariance)MemberwiseClone();
        copy.Variances = [.. Variances];
        copy.CouplingIndices = [.. CouplingIndices];
        copy.CouplingValues = [.. CouplingValues];
        return copy;
    }
}
