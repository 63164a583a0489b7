using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The prediction step on P itself.</summary>
internal sealed partial class DenseCovariance
{
    /// <summary>The drift is left owing, since the correction can add it in its own pass over P.</summary>
    public override PredictedBelief Predict(double[] mean, ProcessNoise noise, FilterScratch scratch) =>
        new(mean, noise.Eta > 0 ? UnderCeilings(scratch) : this, noise);

    public override CovarianceForm Settle(ProcessNoise owed, FilterScratch scratch)
    {
        if (owed.Eta == 0 && !owed.IsAdditive)
        {
            return this;
        }

        var sum = CopyIn(scratch);
        sum.Matrix.ScaleAdd(1 + owed.Eta, null);
        owed.AddTo(sum.Matrix);
        return sum;
    }

    /// <summary>
    /// P has no columns to hold back, as a factor has. So a parameter past its ceiling is observed at its own mean, so vaguely
    /// that only the wound-up direction notices.
    /// </summary>
    private DenseCovariance UnderCeilings(FilterScratch scratch)
    {
        var held = this;
        for (var i = 0; i < Dimension; i++)
        {
            if (held.Matrix[i, i] > Ceilings[i])
            {
                held = held.CopyIn(scratch);
                held.Anchor(i, Ceilings[i] / 100, scratch.Column);
            }
        }

        return held;
    }

    private void Anchor(int parameter, double noise, Span<double> column)
    {
        var root = Math.Sqrt(Matrix[parameter, parameter] + noise);
        for (var i = 0; i < Dimension; i++)
        {
            column[i] = Matrix[Math.Max(i, parameter), Math.Min(i, parameter)] / root;
        }

        if (column.Count(0.0) == column.Length - 1)
        {
            // An unvisited state touches no other, and there can be p of them.
            Matrix[parameter, parameter] *= noise / (root * root);
        }
        else
        {
            Kernel.Best.AddOuterProduct(Matrix, 1, -1, column, 0, Matrix);
        }

        if (Residual is { IsCarried: true, Coupling: { } coupling })
        {
            var shared = coupling[parameter] / root;
            TensorPrimitives.MultiplyAdd(column, -shared, coupling, coupling);
            Residual = Residual with { Variance = Residual.Variance - (shared * shared) };
        }
    }
}
