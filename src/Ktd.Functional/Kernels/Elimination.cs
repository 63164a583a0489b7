using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Row operations for the O(p³) solves. They skip zeros, which makes diagonal priors and unvisited states cheap.</summary>
internal static class Elimination
{
    /// <summary>destination += weight·values, over the length of the values.</summary>
    public static void AddMultiple(ReadOnlySpan<double> values, double weight, Span<double> destination)
    {
        if (weight != 0)
        {
            TensorPrimitives.MultiplyAddEstimate(values, weight, destination[..values.Length], destination);
        }
    }

    /// <summary>Takes the rows of [A | B] for a square A, and leaves A⁻¹B in place of B. False if A is singular.</summary>
    public static bool Solve(double[][] rows)
    {
        var size = rows.Length;

        // Pivots are compared as if every feature had the same scale.
        double[] scales = [.. rows.Select((row, i) => Math.Sqrt(Math.Abs(row[i])) + 1e-150)];
        for (var k = 0; k < size; k++)
        {
            var best = k;
            for (var i = k + 1; i < size; i++)
            {
                best = Math.Abs(rows[i][k]) / scales[i] > Math.Abs(rows[best][k]) / scales[best] ? i : best;
            }

            (rows[k], rows[best]) = (rows[best], rows[k]);
            scales[best] = scales[k];
            var rest = rows[k].AsSpan(k + 1);
            TensorPrimitives.Divide(rest, rows[k][k], rest);
            for (var i = k + 1; i < size; i++)
            {
                AddMultiple(rest, -rows[i][k], rows[i].AsSpan(k + 1));
            }
        }

        for (var i = size - 2; i >= 0; i--)
        {
            for (var k = i + 1; k < size; k++)
            {
                AddMultiple(rows[k].AsSpan(size), -rows[i][k], rows[i].AsSpan(size));
            }
        }

        return Array.TrueForAll(rows, row => TensorPrimitives.IsFiniteAll<double>(row.AsSpan(size)));
    }
}
