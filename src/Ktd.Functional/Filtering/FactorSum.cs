using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Adds Q to a factor in O(p³) without forming P, whose rounding would swamp its small variances. Q = Σ sₖ·wₖ·wₖᵀ is a list of
/// rank-one terms (Agee and Turner's update), and each column of L absorbs its entry of every term in turn. An instance is scratch space.
/// </summary>
internal sealed class FactorSum(int dimension)
{
    /// <summary>Each wₖ from row k on, since it is zero above. After the parameters comes the residual's row.</summary>
    private readonly double[][] terms = [.. Enumerable.Range(0, dimension).Select(k => new double[dimension + 1 - k])];
    private readonly double[] weights = new double[dimension];
    private readonly double[] column = new double[dimension + 1];

    public FactoredCovariance Add(FactoredCovariance factor, ProcessNoise noise, FactoredCovariance sum)
    {
        var residual = factor.Residual;
        var coupling = sum.Residual.Coupling!;
        var largestNoise = 0.0;
        for (var k = 0; k < dimension; k++)
        {
            weights[k] = noise.Pivot(k);
            largestNoise = Math.Max(largestNoise, weights[k]);
        }

        sum.Unit.Reset(1);
        for (var j = 0; j < dimension; j++)
        {
            noise.CopyFactorColumn(j, column.AsSpan(0, dimension));
            column[dimension] = 0;
            column.AsSpan(j).CopyTo(terms[j]);

            factor.Unit.CopyColumn(j, column);
            column[dimension] = residual.IsCarried ? residual.Coupling![j] : 0;
            var ceiling = factor.Ceilings[j];
            var isHeld = noise.Eta > 0 && factor.Scales[j] > ceiling && largestNoise < ceiling / Belief.CeilingOverPrior;
            sum.Scales[j] = Absorb(j, factor.Scales[j], isHeld);
            for (var i = j + 1; i < dimension; i++)
            {
                sum.Unit[i, j] = column[i];
            }

            coupling[j] = column[dimension];
        }

        var unexplained = residual.Variance;
        for (var k = 0; k < dimension; k++)
        {
            unexplained += weights[k] * terms[k][^1] * terms[k][^1];
        }

        sum.Residual = residual with { Variance = unexplained, Coupling = coupling };
        return sum;
    }

    /// <summary>
    /// Moves row j of every term into the loaded column, and returns that column's new entry of D. A column that is held at its
    /// ceiling, far above Q, takes its share and stays as it is.
    /// </summary>
    private double Absorb(int j, double scale, bool isHeld)
    {
        var below = column.AsSpan(j + 1);
        TensorPrimitives.Multiply(below, scale, below);
        for (var k = 0; k <= j; k++)
        {
            var entry = terms[k][j - k];
            var pull = isHeld ? 0 : weights[k] * entry;
            if (entry != 0 && weights[k] > 0)
            {
                Kernel.Best.Exchange(terms[k].AsSpan(j + 1 - k), below, -entry / scale, pull);
                var widened = scale + (pull * entry);
                weights[k] *= scale / widened;
                scale = widened;
            }
        }

        TensorPrimitives.Divide(below, scale, below);
        return scale;
    }
}
