using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Makes the factor of a covariance, in O(p³).</summary>
internal static class Factorisation
{
    public const double Rounding = 1e-15;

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
                    var places = $"({row}, {column}) and ({column}, {row})";
                    throw Fail.NonFinite($"Entries {places} of the {name} are {entry} and {mirror}; they must be finite (up to 1e75).");
                }

                if (Math.Abs(entry - mirror) > 1e-10 * Math.Sqrt(Math.Abs(matrix[row, row] * matrix[column, column])))
                {
                    var (below, above) = ($"({row}, {column})", $"({column}, {row})");
                    throw Fail.Setting($"The {name} is not symmetric: entry {below} is {entry}, but {above} is {mirror}.");
                }

                symmetric.SetSymmetric(row, column, entry);
            }
        }

        return symmetric;
    }

    public static (Triangle Unit, double[] Scales, bool Definite) Factorise(Triangle symmetric)
    {
        var (unit, scales) = (symmetric.Blank(), new double[symmetric.Rows]);
        return (unit, scales, Factorise(symmetric.Copy(), unit, scales, new double[symmetric.Rows]));
    }

    /// <summary>
    /// P = L·D·Lᵀ, using P up. A pivot lost in rounding is raised to the rounding level, and the result is then false:
    /// P counts as not definite.
    /// </summary>
    public static bool Factorise(Triangle symmetric, Triangle unit, double[] scales, Span<double> column)
    {
        unit.Reset(1);
        for (var j = 0; j < unit.Size; j++)
        {
            scales[j] = Math.Max(Rounding * symmetric[j, j], 1e-290);
        }

        var definite = true;
        for (var j = 0; j < unit.Size; j++)
        {
            if (symmetric[j, j] <= scales[j])
            {
                definite = false;
                continue;
            }

            scales[j] = symmetric[j, j];
            symmetric.CopyColumn(j, column);
            for (var i = j + 1; i < unit.Size; i++)
            {
                column[i] = Plausible(column[i], scales[j], Math.Max(symmetric[i, i], scales[i]));
                unit[i, j] = column[i] / scales[j];
            }

            TensorPrimitives.Divide(column, Math.Sqrt(scales[j]), column);
            Kernel.Best.AddOuterProduct(symmetric, 1, -1, column, j, symmetric);
        }

        return definite;
    }

    /// <summary>Cuts back a covariance that no definite matrix has, so that the factor of a damaged one stays finite.</summary>
    public static double Plausible(double covariance, double variance, double otherVariance) =>
        covariance * covariance <= 4 * variance * otherVariance
            ? covariance
            : Math.CopySign(2 * Math.Sqrt(variance) * Math.Sqrt(otherVariance), covariance);
}
