using MathNet.Numerics.Distributions;

namespace Ktd.Functional;

/// <summary>
/// Solved <see cref="SandwichSums"/>: θ, and its covariance A⁻¹·(S + R·P₀·R)·A⁻ᵀ for the ridge R. The second term is the shrinkage's
/// own error, and is all that there is where the data never went.
/// </summary>
internal sealed class SandwichIntervals : IIntervals
{
    private readonly SandwichSums sums;
    private readonly Features<(Observation, string)> features;
    private readonly double[] parameters;
    private readonly double[][] covariance;
    private readonly double quantile;
    private readonly Func<Observation, double>? misfit;

    public SandwichIntervals(SandwichSums sums)
    {
        this.sums = sums;
        features = sums.Basis.OverPairs(sums.Basis.ToFeatures());
        var half = sums.Prior.Solve(sums.Sums, MiddleRow);
        var whole = sums.Prior.Solve(sums.Sums, i => Array.ConvertAll(half, row => row[1 + i]));
        parameters = Array.ConvertAll(half, row => row[0]);
        covariance = Array.ConvertAll(whole, row => row[1..]);
        quantile = StudentT.InvCDF(0, 1, Math.Clamp(sums.EffectiveGroups - 1, 1, 1e5), 0.975);
        misfit = sums.Misfit?.ToVariance();
    }

    public Interval Around(double value, Observation state, string action)
    {
        var buffer = features.Buffers.Take();
        var vector = buffer.Load((state, action));
        var centre = sums.Prior.Level + vector.Dot(parameters);
        var variance = 0.0;
        for (var k = 0; k < vector.Values.Length; k++)
        {
            variance += vector.Values[k] * vector.Dot(covariance[vector.IndexOf(k)]);
        }

        features.Buffers.Return(buffer);
        var ofUnseen = sums.Basis.Unknown(state).Any() ? sums.Prior.ReturnVariance : 0;
        var error = Require.Finite(Math.Sqrt(Math.Max(variance, 0) + ofUnseen + (misfit?.Invoke(state) ?? 0)), "standard error");
        return new(error, Math.Min(centre - (quantile * error), value), Math.Max(centre + (quantile * error), value));
    }

    public bool IsUntried(Observation state, string action) => sums.IsUntried(features, (state, action));

    /// <summary>A row of S + R·P₀·R.</summary>
    private double[] MiddleRow(int i)
    {
        var row = new double[sums.Size];
        for (var j = 0; j < row.Length; j++)
        {
            row[j] = sums.ScatterAt(i, j);
        }

        var prior = sums.Prior;
        row[i] += prior.Shrinkage * prior.Shrinkage * prior.Scales[i] * prior.ReturnVariance;
        return row;
    }
}
