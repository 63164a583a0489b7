using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Any features of a table's states are Φᵀ times its indicators, so their sums follow exactly from the table's.</summary>
internal sealed class Projection
{
    // Φ: the features of each cell of the table.
    private readonly double[][] rows;
    private readonly int size;

    public Projection(Basis table, Basis basis)
    {
        var features = basis.OverPairs(basis.ToFeatures());
        var actions = table.Actions.All.DefaultIfEmpty(TransitionLog.NoAction);
        rows = [.. actions.SelectMany(action => table.Table.All.Select(state => features.Of((state, action))))];
        size = features.ParameterCount;
    }

    /// <summary>One feature in each cell.</summary>
    public IEnumerable<double> Column(int feature) => rows.Select(row => row[feature]);

    /// <summary>Φ·θ: the value of each cell.</summary>
    public double[] Values(double[] parameters) => Array.ConvertAll(rows, row => TensorPrimitives.Dot<double>(row, parameters));

    /// <summary>Φᵀ·v, for a number in each cell.</summary>
    public double[] Vector(ReadOnlySpan<double> cells)
    {
        var vector = new double[size];
        for (var cell = 0; cell < rows.Length; cell++)
        {
            Elimination.AddMultiple(rows[cell], cells[cell], vector);
        }

        return vector;
    }

    /// <summary>LSTD's sums: Aᵀ, with bᵀ as its last row.</summary>
    public SumMatrix Equations(SumMatrix table)
    {
        var sums = Fill(new(size + 1, isSymmetric: false), cell => table.Rows[cell]);
        Vector(table[rows.Length]).CopyTo(sums[size]);
        return sums;
    }

    /// <summary>Φᵀ·S·Φ, for a symmetric S that is given by rows.</summary>
    public SumMatrix Symmetric(Func<int, double[]> rowOf) => Fill(new(size, isSymmetric: true), rowOf);

    private SumMatrix Fill(SumMatrix result, Func<int, double[]> rowOf)
    {
        for (var cell = 0; cell < rows.Length; cell++)
        {
            var projected = Vector(rowOf(cell));
            for (var i = 0; i < size; i++)
            {
                Elimination.AddMultiple(projected.AsSpan(0, Math.Min(size, result[i].Length)), rows[cell][i], result[i]);
            }
        }

        return result;
    }
}
