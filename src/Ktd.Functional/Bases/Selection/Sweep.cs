using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Least squares by the sweep operator (Goodnight, 1979), which takes a column into the fit, or out again, in O(p²). It carries each
/// cluster's scores along, so that a column is tested against errors that may be correlated within clusters.
/// </summary>
internal sealed class Sweep
{
    /// <summary>A column is taken to repeat those in the fit if they leave less than this share of its square.</summary>
    private const double Collinear = 1e-8;

    // Each row holds its Gram entries, then its product with the targets, then its scores.
    private readonly double[][] rows;
    private readonly double[] squares;
    private readonly bool[] isIn;

    /// <summary>Starts with no column in the fit.</summary>
    /// <param name="products">The products, scored on what the first columns leave of the targets.</param>
    /// <param name="coefficients">The coefficients of those first columns.</param>
    public Sweep(Products products, double[] coefficients)
    {
        var (gram, scores) = products;
        Count = gram.Length;
        rows = new double[Count][];
        for (var i = 0; i < Count; i++)
        {
            var row = rows[i] = new double[Count + 1 + scores[i].Length];
            for (var j = 0; j < Count; j++)
            {
                row[j] = j <= i ? gram[i][j] : gram[j][i];
            }

            var fitted = coefficients.Length == 0 ? 0 : TensorPrimitives.Dot<double>(row.AsSpan(0, coefficients.Length), coefficients);
            row[Count] = fitted + scores[i].Sum();
            scores[i].CopyTo(row, Count + 1);
        }

        squares = [.. gram.Select(row => row[^1])];
        isIn = new bool[Count];
    }

    public int Count { get; }

    /// <summary>How much of the targets' sum of squares the fit explains.</summary>
    public double Explained { get; private set; }

    /// <summary>The columns in the fit.</summary>
    public int[] Members => [.. Enumerable.Range(0, Count).Where(IsIn)];

    public bool IsIn(int column) => isIn[column];

    public bool CanEnter(int column) => !isIn[column] && rows[column][column] > Collinear * squares[column];

    public double Coefficient(int column) => isIn[column] ? rows[column][Count] : 0;

    /// <summary>How much less the squared error is with the column than without it.</summary>
    public double Gain(int column) => rows[column][Count] * rows[column][Count] / rows[column][column];

    /// <summary>How much less the squared error is with the newcomer in place of the member.</summary>
    public double SwapGain(int newcomer, int member)
    {
        var (pivot, overlap) = (rows[newcomer][newcomer], rows[member][newcomer]);
        var coefficient = rows[member][Count] - (overlap * rows[newcomer][Count] / pivot);
        return Gain(newcomer) - (coefficient * coefficient / (rows[member][member] + (overlap * overlap / pivot)));
    }

    /// <summary>The gain that the column would show by chance, judged by how far the clusters disagree about it.</summary>
    public double Dispersion(int column)
    {
        var scores = rows[column].AsSpan(Count + 1);
        var sum = TensorPrimitives.Sum<double>(scores);
        var scatter = TensorPrimitives.SumOfSquares<double>(scores) - (sum * sum / scores.Length);
        return scatter * scores.Length / Math.Max(scores.Length - 1, 1) / rows[column][column];
    }

    /// <summary>Puts a ridge on a column that has not entered.</summary>
    public void Shrink(int column, double ridge) => rows[column][column] += ridge;

    /// <summary>Takes in each of the first columns that does not repeat those before it.</summary>
    public Sweep Entering(int count)
    {
        for (var column = 0; column < count; column++)
        {
            if (CanEnter(column))
            {
                Toggle(column);
            }
        }

        return this;
    }

    /// <summary>Takes the column into the fit, or out of it.</summary>
    public void Toggle(int column)
    {
        Explained += isIn[column] ? -Gain(column) : Gain(column);
        isIn[column] = !isIn[column];
        var pivotRow = rows[column];
        var pivot = pivotRow[column];
        TensorPrimitives.Divide(pivotRow, pivot, pivotRow);
        for (var i = 0; i < Count; i++)
        {
            if (i != column)
            {
                var multiple = rows[i][column];
                Elimination.AddMultiple(pivotRow, -multiple, rows[i]);
                rows[i][column] = -multiple / pivot;
            }
        }

        pivotRow[column] = 1 / pivot;
    }
}
