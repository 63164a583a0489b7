using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>The O(p³) conversions between a covariance and its factor.</summary>
internal static class Factorisation
{
    private const double Rounding = 1e-15;

    public static Belief AsFactor(this Belief belief) => belief.Scales is null ? Factorise(belief) : belief;

    public static Belief AsCovariance(this Belief belief) => belief.Scales is null ? belief : Expand(belief, belief.Scales);

    public static Triangle FromSymmetric(double[,] matrix, string name)
    {
        var size = Require.ParameterCount(matrix.GetLength(0), name);
        Require.Length(matrix.GetLength(1), size, $"row of the {name}");
        var symmetric = Triangle.Zero(size);
        for (var column = 0; column < size; column++)
        {
            for (var row = column; row < size; row++)
            {
                var (entry, mirror) = (matrix[row, column], matrix[column, row]);
                if (!(Math.Abs(entry) <= Require.MaxMagnitude && Math.Abs(mirror) <= Require.MaxMagnitude))
                {
                    throw Fail.NonFinite($"Entries ({row}, {column}) and ({column}, {row}) of the {name} are {entry} and {mirror}; they must be finite (up to 1e75).");
                }

                if (Math.Abs(entry - mirror) > 1e-10 * Math.Sqrt(Math.Abs(matrix[row, row] * matrix[column, column])))
                {
                    throw Fail.Setting($"The {name} is not symmetric: entry ({row}, {column}) is {entry}, but ({column}, {row}) is {mirror}.");
                }

                symmetric.SetSymmetric(row, column, entry);
            }
        }

        return symmetric;
    }

    /// <summary>P = L·D·Lᵀ. A pivot lost in rounding is raised to the rounding level, and P then counts as not definite.</summary>
    public static (Triangle Unit, double[] Scales, bool Definite) Factorise(Triangle symmetric)
    {
        var rest = symmetric.Copy();
        var unit = Triangle.Identity(symmetric.Size);
        double[] scales = new double[unit.Rows], column = new double[unit.Rows];
        var definite = true;
        for (var j = 0; j < unit.Size; j++)
        {
            var floor = Math.Max(Rounding * symmetric[j, j], 1e-290);
            scales[j] = Math.Max(rest[j, j], floor);
            if (rest[j, j] <= floor)
            {
                definite = false;
                continue;
            }

            rest.CopyColumn(j, column);
            for (var i = j + 1; i < unit.Size; i++)
            {
                unit[i, j] = column[i] / scales[j];
            }

            TensorPrimitives.Divide(column, Math.Sqrt(scales[j]), column);
            Kernel.Best.AddOuterProduct(rest, 1, -1, column, j, rest);
        }

        return (unit, scales, definite);
    }

    private static Belief Factorise(Belief belief)
    {
        var (unit, scales, _) = Factorise(belief.Matrix);
        var residual = default(Residual);
        if (belief.Residual.IsCarried)
        {
            // Solve L·D·l = cov(θ, ω); what θ does not explain of var(ω) is left over.
            double[] coupling = [.. belief.Residual.Coupling!], column = new double[unit.Rows];
            var variance = belief.Residual.Variance;
            for (var j = 0; j < unit.Size; j++)
            {
                var pivot = coupling[j];
                unit.CopyColumn(j, column);
                TensorPrimitives.MultiplyAdd(column, -pivot, coupling, coupling);
                coupling[j] = pivot / scales[j];
                variance -= pivot * coupling[j];
            }

            residual = belief.Residual with { Coupling = coupling, Variance = Math.Max(variance, Rounding * belief.Residual.Variance) };
        }

        return new(belief.Means, unit, scales, belief.Ceilings, residual);
    }

    private static Belief Expand(Belief belief, double[] scales)
    {
        var symmetric = Triangle.Zero(belief.Dimension);
        double[] column = new double[symmetric.Rows], coupling = new double[symmetric.Rows];
        var (carried, _, variance, row) = belief.Residual;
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

        return new(belief.Means, symmetric, null, belief.Ceilings, carried ? belief.Residual with { Coupling = coupling, Variance = variance } : default);
    }
}
