using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional;

/// <summary>
/// Carries a donor's move over to a state that is only like the donor's. A text that the donor kept is kept. A number changes as the
/// donor's did, corrected by the regression of that change on the state: so an age goes on rising, and noise is drawn afresh.
/// </summary>
internal sealed class MoveTransfer
{
    /// <summary>With more columns than this, or too few donors, each change is regressed on its own column alone.</summary>
    private const int MostJointColumns = 64;

    private const int MostRows = 20_000;

    // For each column's change: its slope on every column, or on its own alone.
    private readonly double[][] slopes;
    private readonly bool[] isWhole;

    public MoveTransfer(Donor[] donors)
    {
        var stride = 1 + (donors.Length / MostRows);
        Donor[] rows = [.. donors.Where((_, i) => i % stride == 0)];
        int[] columns = [.. Enumerable.Range(0, rows[0].Move.State.NumberCells.Length)];
        isWhole = Array.ConvertAll(columns, j => rows.All(donor => double.IsInteger(donor.Move.NextState.NumberCells[j])));
        var isJoint = columns.Length is > 0 and <= MostJointColumns && rows.Length >= 10 * columns.Length;
        slopes = isJoint ? Regress(rows, columns) : Array.ConvertAll(columns, j => Regress(rows, [j])[0]);
    }

    public Observation NextOf(Observation state, Move move)
    {
        if (state == move.State)
        {
            return move.NextState;
        }

        var (here, from, to) = (state.NumberCells, move.State.NumberCells, move.NextState.NumberCells);
        var numbers = new double[here.Length];
        for (var j = 0; j < numbers.Length; j++)
        {
            var change = to[j] - from[j];
            var first = slopes[j].Length == numbers.Length ? 0 : j;
            for (var k = 0; k < slopes[j].Length; k++)
            {
                change += slopes[j][k] * (here[first + k] - from[first + k]);
            }

            numbers[j] = isWhole[j] && double.IsInteger(here[j]) ? Math.Round(here[j] + change) : here[j] + change;
        }

        var texts = move.NextState.TextCells.Select((next, j) => next == move.State.TextCells[j] ? state.TextCells[j] : next);
        return new([.. numbers], [.. texts]);
    }

    /// <summary>For each of the columns, the least-squares slopes of its change on all of them.</summary>
    private static double[][] Regress(Donor[] rows, int[] columns)
    {
        var states = Centred(rows, columns, (move, j) => move.State.NumberCells[j]);
        var changes = Centred(rows, columns, (move, j) => move.NextState.NumberCells[j] - move.State.NumberCells[j]);
        var products = states.TransposeThisAndMultiply(states);
        for (var j = 0; j < columns.Length; j++)
        {
            // Enough for columns that are constant or that repeat each other.
            products[j, j] = products[j, j] > 0 ? products[j, j] * (1 + 1e-8) : 1;
        }

        return products.Cholesky().Solve(states.TransposeThisAndMultiply(changes)).ToColumnArrays();
    }

    /// <summary>Deviations from the weighted means, with each row scaled by the root of its weight.</summary>
    private static Matrix<double> Centred(Donor[] rows, int[] columns, Func<Move, int, double> cell)
    {
        var total = rows.Sum(donor => donor.Weight);
        return Matrix<double>.Build.DenseOfColumnArrays(columns.Select(j =>
        {
            // Measured from the first value, a constant column is exactly zero.
            var values = Array.ConvertAll(rows, donor => cell(donor.Move, j) - cell(rows[0].Move, j));
            var mean = values.Zip(rows, (value, donor) => value * donor.Weight).Sum() / total;
            return values.Zip(rows, (value, donor) => (value - mean) * Math.Sqrt(donor.Weight / total)).ToArray();
        }));
    }
}
