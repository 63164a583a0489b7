using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>C = (I/v + A)⁻¹ and θ = C·b, which is where eq. 19–20 lead.</summary>
internal sealed class LstdSolver(LstdState initial, SummarySettings settings, double priorVariance)
    : SummarySolver<LstdState>(initial)
{
    private readonly int dimension = settings.Dimension;

    public override (LstdState? State, double Condition) Solve(Totals sums, double weight, OpenEpisode? episode, long steps)
    {
        var ridge = 1 / priorVariance;
        var rows = Ridge.Equations(sums.Matrix, weight, _ => ridge, UnitRow);

        // The condition is that of the matrix with its diagonal scaled to 1: its largest entry times its inverse's Frobenius norm.
        double[] scales = [.. rows.Select((row, i) => Math.Sqrt(Math.Max(Math.Abs(row[i]) + (weight * sums.Cancelled[i]), ridge)))];
        var scaled = new double[dimension];
        var largest = 1.0;
        for (var i = 0; i < dimension; i++)
        {
            TensorPrimitives.Divide(rows[i].AsSpan(0, dimension), scales, scaled);
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude<double>(scaled)) / scales[i]);
        }

        if (!Elimination.Solve(rows))
        {
            return (null, double.PositiveInfinity);
        }

        var inverse = new double[dimension * dimension];
        var squares = 0.0;
        for (var i = 0; i < dimension; i++)
        {
            var inverseRow = rows[i].AsSpan(dimension + 1);
            inverseRow.CopyTo(inverse.AsSpan(i * dimension));
            TensorPrimitives.Multiply(inverseRow, scales, scaled);
            squares += TensorPrimitives.SumOfSquares<double>(scaled) * scales[i] * scales[i];
        }

        var theta = Array.ConvertAll(rows, row => row[dimension]);
        double[]? trace = episode is null ? null : [.. episode.Trace[..dimension].Select(entry => weight * entry)];
        return (new(theta, inverse, steps, trace), largest * Math.Sqrt(squares));
    }

    public override (Totals Sums, long Steps) RemovePrior(LstdState state)
    {
        Require.Length(state.Theta.Length, dimension, "state's parameter vector");
        var rows = new double[dimension][];
        for (var i = 0; i < dimension; i++)
        {
            rows[i] = [.. state.Inverse.AsSpan(i * dimension, dimension), .. UnitRow(i), state.Theta[i]];
        }

        if (!Elimination.Solve(rows))
        {
            throw Fail.Input($"The state's matrix is singular, so its sums cannot be recovered.");
        }

        var sums = new Totals(settings);
        for (var i = 0; i < dimension; i++)
        {
            for (var j = 0; j <= dimension; j++)
            {
                sums.Matrix[j][i] = rows[i][dimension + j];
            }

            sums.Cancelled[i] = 1 / priorVariance;
            sums.Matrix[i][i] -= sums.Cancelled[i];
        }

        return (sums, state.Steps);
    }

    private double[] UnitRow(int i)
    {
        var row = new double[dimension];
        row[i] = 1;
        return row;
    }
}
