using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// The prediction step (eq. 61). It widens the θ block alone: var(ω) and cov(θ, ω) stay as they are. An instance is room
/// for the steps that rewrite a whole triangle, and a belief that it returns lasts until its next call.
/// </summary>
internal sealed class Drift(Belief shape)
{
    private readonly Conversion conversion = new(shape);
    private readonly double[] column = new double[shape.Matrix.Rows];
    private readonly double[] inflatedScales = new double[shape.Matrix.Rows];
    private readonly double[] inflatedCoupling = new double[shape.Matrix.Rows];

    public static Belief Apply(Belief belief, ProcessNoise noise)
    {
        if (belief.Scales is null || noise.IsAdditive)
        {
            return new Drift(belief).ToCovariance(belief, noise);
        }

        if (noise.Eta == 0)
        {
            return belief;
        }

        double[] scales = new double[belief.Matrix.Rows], coupling = new double[belief.Matrix.Rows];
        var variance = Inflate(belief, noise.Eta, scales, coupling);
        return new(belief.Means, belief.Matrix, scales, belief.Ceilings, belief.Residual with { Variance = variance, Coupling = coupling });
    }

    /// <summary>Applies η·P to the columns of a factor that are below their ceilings. Returns ω's new entry of D.</summary>
    public static double Inflate(Belief factored, double eta, Span<double> scales, Span<double> coupling) =>
        factored.Residual.Variance + Kernel.Best.Inflate(
            factored.Scales, factored.Ceilings, eta, factored.Residual.IsCarried ? factored.Residual.Coupling : [], scales, coupling);

    /// <summary>Whether a variance of a belief in covariance form is past its ceiling.</summary>
    public static bool IsWoundUp(Belief belief)
    {
        for (var i = 0; i < belief.Dimension; i++)
        {
            if (belief.Matrix[i, i] > belief.Ceilings[i])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The ceiling for a covariance, which has no columns to hold back. A parameter past it is observed at its own
    /// mean, so vaguely that only the wound-up direction notices.
    /// </summary>
    public Belief Unwind(Belief belief)
    {
        var unwound = conversion.Copy(belief);
        for (var i = 0; i < belief.Dimension; i++)
        {
            if (unwound.Matrix[i, i] > belief.Ceilings[i])
            {
                Anchor(unwound, i, belief.Ceilings[i] / 100);
            }
        }

        return unwound;
    }

    /// <summary>(1 + η)·P + Q, factored anew.</summary>
    public Belief ToFactor(Belief belief, ProcessNoise noise) => conversion.Factorise(ToCovariance(belief, noise));

    private Belief ToCovariance(Belief belief, ProcessNoise noise)
    {
        Belief sum;
        if (noise.Eta == 0)
        {
            sum = belief.Scales is null ? conversion.Copy(belief) : conversion.Expand(belief);
        }
        else if (belief.Scales is null)
        {
            sum = Unwind(belief);
            sum.Matrix.ScaleAdd(1 + noise.Eta, null);
        }
        else
        {
            var variance = Inflate(belief, noise.Eta, inflatedScales, inflatedCoupling);
            sum = conversion.Expand(belief, inflatedScales, belief.Residual with { Variance = variance, Coupling = inflatedCoupling });
        }

        noise.AddTo(sum.Matrix);
        return sum;
    }

    private void Anchor(Belief belief, int parameter, double noise)
    {
        var (matrix, residual) = (belief.Matrix, belief.Residual);
        var root = Math.Sqrt(matrix[parameter, parameter] + noise);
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
