using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The prediction step (eq. 61). It widens the θ block alone: var(ω) and cov(θ, ω) stay as they are.</summary>
internal static class Drift
{
    public static Belief Apply(Belief belief, ProcessNoise noise)
    {
        if (belief.Scales is null)
        {
            return Add(noise.Eta > 0 ? Unwind(belief) : belief, 1 + noise.Eta, noise);
        }

        if (noise.Eta > 0)
        {
            double[] scales = new double[belief.Matrix.Rows], coupling = new double[belief.Matrix.Rows];
            var variance = Inflate(belief, noise.Eta, scales, coupling);
            belief = new(belief.Means, belief.Matrix, scales, belief.Ceilings, belief.Residual with { Variance = variance, Coupling = coupling });
        }

        return noise.IsAdditive ? Add(belief.AsCovariance(), 1, noise) : belief;
    }

    /// <summary>Applies η·P to the columns of a factor that are below their ceilings. Returns ω's new entry of D.</summary>
    public static double Inflate(Belief factored, double eta, Span<double> scales, Span<double> coupling) =>
        factored.Residual.Variance + Kernel.Best.Inflate(
            factored.Scales, factored.Ceilings, eta, factored.Residual.IsCarried ? factored.Residual.Coupling : [], scales, coupling);

    /// <summary>
    /// The ceiling for a covariance, which has no columns to hold back. A parameter past it is observed at its own
    /// mean, so vaguely that only the wound-up direction notices.
    /// </summary>
    public static Belief Unwind(Belief belief)
    {
        var unwound = belief;
        for (var i = 0; i < belief.Dimension; i++)
        {
            if (unwound.Matrix[i, i] > belief.Ceilings[i])
            {
                unwound = ReferenceEquals(unwound, belief) ? Copy(belief) : unwound;
                Anchor(unwound, i, belief.Ceilings[i] / 100);
            }
        }

        return unwound;
    }

    private static Belief Add(Belief belief, double scale, ProcessNoise noise)
    {
        var sum = Copy(belief);
        sum.Matrix.ScaleAdd(scale, null);
        noise.AddTo(sum.Matrix);
        return sum;
    }

    private static Belief Copy(Belief belief) =>
        new(belief.Means, belief.Matrix.Copy(), null, belief.Ceilings, belief.Residual with { Coupling = belief.Residual.Coupling?.ToArray() });

    private static void Anchor(Belief belief, int parameter, double noise)
    {
        var (matrix, residual) = (belief.Matrix, belief.Residual);
        var root = Math.Sqrt(matrix[parameter, parameter] + noise);
        var column = new double[matrix.Rows];
        for (var i = 0; i < matrix.Size; i++)
        {
            column[i] = matrix[Math.Max(i, parameter), Math.Min(i, parameter)] / root;
        }

        if (column.AsSpan().Count(0.0) == column.Length - 1)
        {
            // An unvisited state touches no other, and there can be p of them.
            matrix[parameter, parameter] *= noise / (root * root);
        }
        else
        {
            Kernel.Best.AddOuterProduct(matrix, 1, -1, column, 0, matrix);
        }

        if (residual is { IsCarried: true, Coupling: { } coupling })
        {
            var shared = coupling[parameter] / root;
            TensorPrimitives.MultiplyAdd(column, -shared, coupling, coupling);
            belief.Residual = residual with { Variance = residual.Variance - (shared * shared) };
        }
    }
}
