namespace Ktd.Functional;

/// <summary>LSTD's equations (A + diag(ridge))·θ = b, from dense sums that hold the transpose of A and then bᵀ as their last row.</summary>
internal static class Ridge
{
    /// <summary>θ, with the same ridge on every feature. Null if the equations are singular.</summary>
    public static double[]? Solve(SumMatrix sums, double ridge) =>
        Solve(sums, _ => ridge, _ => []) is { } solved ? Array.ConvertAll(solved, row => row[0]) : null;

    /// <summary>The rows of (A + diag(ridge))⁻¹·[b | B]. Null if the equations are singular.</summary>
    /// <param name="sums">The sums.</param>
    /// <param name="ridgeOf">The ridge on each feature.</param>
    /// <param name="extraColumns">Each row of B, which holds any further right-hand sides.</param>
    public static double[][]? Solve(SumMatrix sums, Func<int, double> ridgeOf, Func<int, double[]> extraColumns)
    {
        var rows = Equations(sums, weight: 1, ridgeOf, extraColumns);
        return Elimination.Solve(rows) ? Array.ConvertAll(rows, row => row[rows.Length..]) : null;
    }

    /// <summary>The rows of [weight·A + diag(ridge) | weight·b | B].</summary>
    public static double[][] Equations(SumMatrix sums, double weight, Func<int, double> ridgeOf, Func<int, double[]> extraColumns)
    {
        var size = sums.Size - 1;
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
        {
            var extra = extraColumns(i);
            var row = rows[i] = new double[size + 1 + extra.Length];
            for (var j = 0; j <= size; j++)
            {
                row[j] = weight * sums.Rows[j][i];
            }

            row[i] += ridgeOf(i);
            extra.CopyTo(row, size + 1);
        }

        return rows;
    }
}
