using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Turns beliefs like <paramref name="shape"/> from factor to covariance and back, in room that it reuses. What it returns
/// may be changed in place, and lasts until the next call.
/// </summary>
internal sealed class Conversion(Belief shape)
{
    private readonly Belief covariance = shape.Blank(factored: false);
    private readonly double[] column = new double[shape.Matrix.Rows];
    private Belief? factor;

    /// <summary>A copy of a belief in covariance form.</summary>
    public Belief Copy(Belief belief)
    {
        if (!ReferenceEquals(belief, covariance))
        {
            belief.Matrix.CopyTo(covariance.Matrix);
            covariance.Overwrite(belief.Means, belief.Residual);
        }

        return covariance;
    }

    public Belief Factorise(Belief belief)
    {
        factor ??= belief.Blank(factored: true);
        var (unit, scales) = (factor.Matrix, factor.Scales!);
        Factorisation.Factorise(Copy(belief).Matrix, unit, scales, column);
        factor.Overwrite(belief.Means, belief.Residual);
        if (factor.Residual is { IsCarried: true, Coupling: { } coupling } residual)
        {
            // Solve L·D·l = cov(θ, ω); what θ does not explain of var(ω) is left over.
            var variance = residual.Variance;
            for (var j = 0; j < unit.Size; j++)
            {
                var pivot = coupling[j];
                unit.CopyColumn(j, column);
                TensorPrimitives.MultiplyAdd(column, -pivot, coupling, coupling);
                coupling[j] = pivot / scales[j];
                variance -= pivot * coupling[j];
            }

            factor.Residual = residual with { Variance = Math.Max(variance, Factorisation.Rounding * residual.Variance) };
        }

        return factor;
    }

    public Belief Expand(Belief belief) => Expand(belief, belief.Scales!, belief.Residual);

    /// <summary>The covariance of a factored belief, with these scales and this residual in place of its own.</summary>
    public Belief Expand(Belief belief, double[] scales, Residual residual)
    {
        covariance.Overwrite(belief.Means, residual);
        var (symmetric, coupling) = (covariance.Matrix.Reset(0), covariance.Residual.Coupling);
        var (carried, _, variance, row) = residual;
        coupling.AsSpan().Clear();
        for (var j = 0; j < belief.Dimension; j++)
        {
            belief.Matrix.CopyColumn(j, column);
            if (carried)
            {
                TensorPrimitives.MultiplyAdd(column, scales[j] * row![j], coupling, coupling);
                variance += scales[j] * row[j] * row[j];
            }

            // Leaving out the root keeps a diagonal prior exact, and skips its O(p³).
            if (column.AsSpan(j + 1).IndexOfAnyExcept(0.0) < 0)
            {
                symmetric[j, j] += scales[j];
                continue;
            }

            TensorPrimitives.Multiply(column, Math.Sqrt(scales[j]), column);
            Kernel.Best.AddOuterProduct(symmetric, 1, 1, column, j, symmetric);
        }

        covariance.Residual = covariance.Residual with { Variance = variance };
        return covariance;
    }
}
