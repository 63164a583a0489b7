using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>Ridge regression of a target on any choice of some columns. Each fold is summed once, and predicted from the others.</summary>
internal sealed class FoldedRegression
{
    private const int BlockRows = 64;

    /// <summary>As shares of the training weight, for columns that have a deviation of 1.</summary>
    private static readonly double[] Ridges = [1e-5, 1e-3, 3e-2];

    private readonly double[][] rows;
    private readonly Folds folds;

    // Lower triangles of the products of the columns: for each fold, and for the folds that it is predicted from.
    private readonly double[][][] tested;
    private readonly double[][][] trained;

    /// <param name="rows">For each transition of the folds' sample: 1, the columns, and the target. They are scaled in place.</param>
    /// <param name="folds">The folds.</param>
    public FoldedRegression(double[][] rows, Folds folds)
    {
        this.rows = rows;
        this.folds = folds;
        Standardise(rows);
        double[][][] sums = [.. InParallel.Map(folds.Parts, Sum)];
        double[] RowOfTotal(IEnumerable<int> parts, int i) => parts.Aggregate(new double[i + 1], (total, part) =>
        {
            Elimination.AddMultiple(sums[part][i], 1, total);
            return total;
        });

        tested = [.. folds.Scored.Select(fold => sums[fold])];
        trained = [.. folds.Scored.Select(fold => sums[fold].Select((_, i) => RowOfTotal(folds.TrainingFor(fold), i)).ToArray())];
    }

    private int Target => rows[0].Length - 1;

    /// <summary>The fit on the constant and these columns, under the ridge that does best. The target has a variance of 1.</summary>
    public Fit On(IEnumerable<int> columns)
    {
        int[] used = [0, .. columns];
        Fit Under(double ridge)
        {
            var coefficients = Array.ConvertAll(trained, products => Solve(products, used, ridge));
            return new(coefficients, tested.Zip(coefficients, Loss).Sum() / tested.Sum(products => products[0][0]));
        }

        return Ridges.Select(Under).MinBy(fit => fit.Loss)!;
    }

    /// <summary>The held-out errors of each group, by which two fits are compared.</summary>
    public SquaredErrors Errors(Fit fit)
    {
        var sample = folds.Sample;
        var errors = new SquaredErrors(Array.ConvertAll(sample.Groups, sample.CopiesOf));
        int[] groupOf = [.. sample.Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Count))];
        foreach (var (fold, coefficients) in folds.Scored.Zip(fit.Coefficients))
        {
            foreach (var t in folds.Parts[fold].SelectMany(part => part.Steps))
            {
                errors.Add(TensorPrimitives.Dot<double>(rows[t], coefficients), sample.Weights[t], groupOf[t]);
            }
        }

        return errors;
    }

    private static void Standardise(double[][] rows)
    {
        var means = new double[rows[0].Length];
        var squares = new double[means.Length];

        // Measured from its first value, a constant column is exactly zero.
        double[] first = [.. rows[0]];
        foreach (var row in rows)
        {
            TensorPrimitives.Subtract<double>(row, first, row);
            Elimination.AddMultiple(row, 1.0 / rows.Length, means);
        }

        foreach (var row in rows)
        {
            TensorPrimitives.Subtract<double>(row, means, row);
            TensorPrimitives.MultiplyAdd<double>(row, row, squares, squares);
        }

        var scales = Array.ConvertAll(squares, square => square > 0 ? Math.Sqrt(rows.Length / square) : 0);
        foreach (var row in rows)
        {
            TensorPrimitives.Multiply<double>(row, scales, row);
            row[0] = 1;
        }
    }

    private static double Loss(double[][] products, double[] coefficients)
    {
        var loss = 0.0;
        for (var i = 0; i < products.Length; i++)
        {
            if (coefficients[i] != 0)
            {
                var withEarlier = TensorPrimitives.Dot<double>(products[i], coefficients.AsSpan(0, i + 1));
                loss += coefficients[i] * ((2 * withEarlier) - (coefficients[i] * products[i][i]));
            }
        }

        return loss;
    }

    private double[] Solve(double[][] products, int[] used, double ridge)
    {
        int[] withTarget = [.. used, Target];
        var equations = Array.ConvertAll(used, i => Array.ConvertAll(withTarget, j => products[Math.Max(i, j)][Math.Min(i, j)]));
        for (var k = 1; k < used.Length; k++)
        {
            equations[k][k] += ridge * products[0][0];
        }

        var coefficients = new double[Target + 1];
        coefficients[Target] = -1;
        var isSolved = Elimination.Solve(equations);
        for (var k = 0; isSolved && k < used.Length; k++)
        {
            coefficients[used[k]] = equations[k][^1];
        }

        return coefficients;
    }

    private double[][] Sum(Rows[] fold)
    {
        double[][] products = [.. Enumerable.Range(1, Target + 1).Select(length => new double[length])];
        var block = new double[(products.Length + ColumnProducts.Band) * BlockRows];
        foreach (var steps in fold.SelectMany(part => part.Steps).Chunk(BlockRows))
        {
            Array.Clear(block);
            foreach (var (place, t) in steps.Index())
            {
                var root = Math.Sqrt(folds.Sample.Weights[t]);
                for (var column = 0; column < products.Length; column++)
                {
                    block[(column * BlockRows) + place] = root * rows[t][column];
                }
            }

            ColumnProducts.Add(block, BlockRows, first: 0, products);
        }

        return products;
    }

    /// <param name="Coefficients">For each scored fold. The target's own is −1, so the product with a row is that row's error.</param>
    /// <param name="Loss">The mean squared error on the held-out folds.</param>
    public sealed record Fit(double[][] Coefficients, double Loss);
}
