using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>A term with a coefficient. An array of them stands for their sum.</summary>
internal readonly record struct Scaled(Term Term, double Coefficient = 1);

/// <summary>
/// The rows that terms are selected on, stored by column. Terms are worked out a block of rows at a time and never stored. Whatever
/// comes from here is multiplied by the root of its row's weight, so that weighted least squares become plain ones.
/// </summary>
/// <param name="Columns">The numbers, their logarithms, their score and the texts. Only long tails have logarithms.</param>
/// <param name="Roots">The square root of each row's weight, which is 0 for a row that is held out.</param>
/// <param name="Clusters">Runs of rows whose errors are independent of each other's.</param>
internal sealed record Design(BinnedColumn[] Columns, double[] Roots, Rows[] Clusters)
{
    public const int BlockLength = 256;

    public int RowCount => Roots.Length;

    public int ScoreColumn { get; } = Array.FindLastIndex(Columns, column => !column.IsText);

    /// <summary>The columns that differ between rows.</summary>
    public int[] Varying => [.. Enumerable.Range(0, Columns.Length).Where(column => Columns[column].BinCount > 1)];

    public bool IsLog(int column) => column >= ScoreColumn / 2 && column < ScoreColumn;

    /// <summary>The same rows, of which only those in some of the clusters count.</summary>
    public Design Within(Rows[] clusters)
    {
        var roots = new double[RowCount];
        foreach (var cluster in clusters)
        {
            Roots.AsSpan(cluster.Start, cluster.Count).CopyTo(roots.AsSpan(cluster.Start));
        }

        return this with { Roots = roots, Clusters = clusters };
    }

    public Design WithScore(double[] weights)
    {
        var score = new double[RowCount];
        for (var column = 0; column < weights.Length; column++)
        {
            Elimination.AddMultiple(Columns[column].Values, weights[column], score);
        }

        BinnedColumn[] columns = [.. Columns];
        columns[ScoreColumn] = BinnedColumn.OfNumbers(score);
        return this with { Columns = columns };
    }

    /// <summary>A number of each row, less their mean and then weighted.</summary>
    public (double[] Values, double Mean) Centred(double[] values)
    {
        var weighted = new double[RowCount];
        TensorPrimitives.Multiply(values, Roots, weighted);
        var mean = TensorPrimitives.Dot<double>(weighted, Roots) / TensorPrimitives.SumOfSquares<double>(Roots);
        Elimination.AddMultiple(Roots, -mean, weighted);
        return (weighted, mean);
    }

    /// <summary>The root mean square of a term over the rows in which it is not zero.</summary>
    public double ScaleOf(Term term)
    {
        var values = new double[RowCount];
        Write([new(term)], 0, values);
        var weight = 0.0;
        for (var row = 0; row < values.Length; row++)
        {
            weight += values[row] == 0 ? 0 : Roots[row] * Roots[row];
        }

        var isSwitch = Array.TrueForAll(term.Factors, factor => factor.IsStep || factor.IsText);
        return isSwitch ? 1 : Math.Sqrt(TensorPrimitives.SumOfSquares<double>(values) / weight);
    }

    /// <summary>Writes a sum of terms for the rows from <paramref name="start"/> on.</summary>
    public void Write(ReadOnlySpan<Scaled> sum, int start, Span<double> values)
    {
        if (sum is [var only])
        {
            Write(only, start, values);
            return;
        }

        values.Clear();
        Span<double> scratch = stackalloc double[BlockLength];
        for (var done = 0; done < values.Length; done += BlockLength)
        {
            var block = values.Slice(done, Math.Min(BlockLength, values.Length - done));
            foreach (var part in sum)
            {
                Write(part, start + done, scratch[..block.Length]);
                TensorPrimitives.Add(block, scratch[..block.Length], block);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply<TShape>(ReadOnlySpan<double> inputs, Factor factor, Span<double> values)
        where TShape : struct, IShape
    {
        var knot = new Vector<double>(factor.Knot);
        var inputVectors = MemoryMarshal.Cast<double, Vector<double>>(inputs);
        var valueVectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var i = 0; i < valueVectors.Length; i++)
        {
            valueVectors[i] = TShape.Times(inputVectors[i], knot, valueVectors[i]);
        }

        for (var i = valueVectors.Length * Vector<double>.Count; i < values.Length; i++)
        {
            values[i] *= factor.At(inputs[i]);
        }
    }

    private void Write(Scaled scaled, int start, Span<double> values)
    {
        TensorPrimitives.Multiply(Roots.AsSpan(start, values.Length), scaled.Coefficient, values);
        foreach (var factor in scaled.Term.Factors)
        {
            var inputs = Columns[factor.Column].Values.AsSpan(start, values.Length);
            switch (factor.Shape)
            {
                case Shape.Line:
                    TensorPrimitives.Multiply(values, inputs, values);
                    break;
                case Shape.HingeAbove:
                    Multiply<HingeAbove>(inputs, factor, values);
                    break;
                case Shape.HingeBelow:
                    Multiply<HingeBelow>(inputs, factor, values);
                    break;
                case Shape.StepAbove:
                    Multiply<StepAbove>(inputs, factor, values);
                    break;
                case Shape.StepBelow:
                    Multiply<StepBelow>(inputs, factor, values);
                    break;
                default:
                    MultiplyByText(factor, start, values);
                    break;
            }
        }
    }

    private void MultiplyByText(Factor factor, int start, Span<double> values)
    {
        var column = Columns[factor.Column];
        Span<double> ofBin = column.BinCount <= 1024 ? stackalloc double[column.BinCount] : new double[column.BinCount];
        var among = factor.Shape == Shape.Among ? 1 : 0;
        ofBin.Fill(1 - among);
        foreach (var level in factor.Levels.All)
        {
            ofBin[level + 1] = among;
        }

        var bins = column.Bins.AsSpan(start, values.Length);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] *= ofBin[bins[i]];
        }
    }

    /// <summary>A factor's shape as a type, so that each gets a loop of its own.</summary>
    private interface IShape
    {
        static abstract Vector<double> Times(Vector<double> input, Vector<double> knot, Vector<double> value);
    }

    private readonly struct HingeAbove : IShape
    {
        public static Vector<double> Times(Vector<double> input, Vector<double> knot, Vector<double> value) =>
            value * Vector.MaxNative(input - knot, Vector<double>.Zero);
    }

    private readonly struct HingeBelow : IShape
    {
        public static Vector<double> Times(Vector<double> input, Vector<double> knot, Vector<double> value) =>
            value * Vector.MaxNative(knot - input, Vector<double>.Zero);
    }

    private readonly struct StepAbove : IShape
    {
        public static Vector<double> Times(Vector<double> input, Vector<double> knot, Vector<double> value) =>
            value & Vector.GreaterThan<double>(input, knot);
    }

    private readonly struct StepBelow : IShape
    {
        public static Vector<double> Times(Vector<double> input, Vector<double> knot, Vector<double> value) =>
            value & Vector.LessThanOrEqual<double>(input, knot);
    }
}
