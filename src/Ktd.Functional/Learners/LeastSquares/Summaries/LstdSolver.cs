using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>C = (I/v + A)⁻¹ and θ = C·b, which is where eq. 19–20 lead.</summary>
internal sealed class LstdSolver(LstdState initial, SummarySettings settings, double priorVariance) : SummarySolver<LstdState>(initial)
{
    private readonly int dimension = settings.Dimension;

    /// <summary>θ alone, at a quarter of the cost of the state. Null if the sums are singular.</summary>
    public static double[]? Parameters(SumMatrix sums, double priorVariance)
    {
        var rows = Equations(sums, 1, priorVariance, extraColumns: 0);
        return Elimination.Solve(rows) ? Array.ConvertAll(rows, row => row[^1]) : null;
    }

    public override (LstdState? State, double Condition) Solve(Sums sums, double weight, OpenEpisode? episode, long steps)
    {
        var rows = Equations(sums.Matrix, weight, priorVariance, extraColumns: dimension);
        double[] scales = [.. rows.Select((row, i) => Math.Sqrt(Math.Max(Math.Abs(row[i]) + (weight * sums.Cancelled[i]), 1 / priorVariance)))];
        double[] inverse = new double[dimension * dimension], scaled = new double[dimension];

        // The condition is that of the matrix with its diagonal scaled to 1: its largest entry times its inverse's Frobenius norm.
        var (largest, squares) = (1.0, 0.0);
        for (var i = 0; i < dimension; i++)
        {
            rows[i][dimension + i] = 1;
            TensorPrimitives.Divide(rows[i].AsSpan(0, dimension), scales, scaled);
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude<double>(scaled)) / scales[i]);
        }

        if (!Elimination.Solve(rows))
        {
            return (null, double.PositiveInfinity);
        }

        for (var i = 0; i < dimension; i++)
        {
            rows[i].AsSpan(dimension, dimension).CopyTo(inverse.AsSpan(i * dimension));
            TensorPrimitives.Multiply(rows[i].AsSpan(dimension, dimension), scales, scaled);
            squares += TensorPrimitives.SumOfSquares<double>(scaled) * scales[i] * scales[i];
        }

        double[]? trace = episode is null ? null : [.. episode.Trace[..dimension].Select(entry => weight * entry)];
        return (new(Array.ConvertAll(rows, row => row[^1]), inverse, steps, trace), largest * Math.Sqrt(squares));
    }

    public override (Sums Sums, long Steps) Unsolve(LstdState state)
    {
        Require.Length(state.Theta.Length, dimension, "state's parameter vector");
        var rows = new double[dimension][];
        for (var i = 0; i < dimension; i++)
        {
            rows[i] = [.. state.Inverse.AsSpan(i * dimension, dimension), .. new double[dimension], state.Theta[i]];
            rows[i][dimension + i] = 1;
        }

        if (!Elimination.Solve(rows))
        {
            throw Fail.Input($"The state's matrix is singular, so its sums cannot be recovered.");
        }

        var sums = new Sums(settings);
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= dimension; j++)
            {
                sums.Matrix[j][i] = rows[i][dimension + j];
            }

            sums.Matrix[i][i] -= sums.Cancelled[i] = 1 / priorVariance;
        }

        return (sums, state.Steps);
    }

    /// <summary>The rows of [I/v + A | zeros | b].</summary>
    private static double[][] Equations(SumMatrix sums, double weight, double priorVariance, int extraColumns)
    {
        var size = sums.Size - 1;
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
        {
            var row = rows[i] = new double[size + extraColumns + 1];
            for (var j = 0; j < size; j++)
            {
                row[j] = weight * sums.Rows[j][i];
            }

            row[i] += 1 / priorVariance;
            row[^1] = weight * sums.Rows[size][i];
        }

        return rows;
    }
}
