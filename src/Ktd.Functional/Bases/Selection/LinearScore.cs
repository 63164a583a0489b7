using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional;

/// <summary>The weighted sum of the numbers that best predicts the targets, scaled to a deviation of 1.</summary>
/// <param name="Weights">One for each number and each logarithm, or none if no sum of several predicts anything.</param>
/// <param name="Price">What it gains by chance, twice over, for having been fitted to the same rows.</param>
internal sealed record LinearScore(double[] Weights, double Price)
{
    /// <summary>Products follow any function of two columns well, and a score of two would only draw the first choices astray.</summary>
    private const int FewestColumns = 3;
    private const int MostColumns = 300;
    private const int Folds = 5;

    /// <summary>The squared z-score from which a column clearly matters.</summary>
    private const double Clear = 8;

    /// <summary>Ridges, as shares of the number of rows.</summary>
    private static readonly double[] Ridges = [1e-5, 0.003, 0.03, 0.3, 3];

    public static LinearScore None { get; } = new([], 0);

    /// <summary>Ridge regression on every column, on the clear ones or on none, whichever predicts held-out clusters best.</summary>
    public static LinearScore Of(Design design, double[] targets)
    {
        // Where a column has a logarithm, that stands in for it, so that one outlier cannot swamp the sum.
        var firstLog = design.ScoreColumn / 2;
        int Tamed(int column) => design.Columns[firstLog + column].BinCount > 1 ? firstLog + column : column;
        int[] numbers = [.. design.Varying.Where(column => column < firstLog).Select(Tamed)];
        if (numbers.Length is < FewestColumns or > MostColumns || design.Clusters.Length < Folds)
        {
            return None;
        }

        targets = design.Centred(targets).Values;
        Term[] lines = [Term.Constant, .. numbers.Select(column => new Term(new Factor(Shape.Line, column)))];
        var folds = design.Clusters.Chunk(1 + ((design.Clusters.Length - 1) / Folds));
        LinearSums[] parts = [.. folds.Select(fold => LinearSums.Of(Products.Of(design.Within(fold), lines, targets)))];
        var total = parts.Aggregate((sum, part) => sum.Plus(part, 1));
        var fit = Regression.Of(design, targets, lines);
        var sweep = fit.SweepOf(fit.ProductsWith([]));
        var clear = sweep.Members.Where(k => k == 0 || sweep.Gain(k) > Clear * sweep.Dispersion(k));
        int[][] choices = [[0], [.. clear.Select(k => Array.IndexOf(lines, fit.Terms[k]))], [.. Enumerable.Range(0, lines.Length)]];
        var (columns, ridge) = choices.SelectMany(choice => Ridges.Select(ridge => (choice, ridge)))
            .MinBy(tried => parts.Sum(part => part.Error(total.Plus(part, -1).Solve(tried.choice, tried.ridge))));
        var weights = total.Solve(columns, ridge)[1..];
        var deviation = total.Deviation(weights);
        if (columns.Length - 1 < FewestColumns || !(deviation > 0))
        {
            return None;
        }

        var byInput = new double[design.ScoreColumn];
        foreach (var (k, input) in numbers.Index())
        {
            byInput[input] = weights[k] / deviation;
        }

        return new(byInput, 2 * total.Freedom(columns, ridge));
    }

    /// <summary>XᵀX and Xᵀy, for the constant and the numbers.</summary>
    private sealed record LinearSums(Matrix<double> Gram, Vector<double> Moments)
    {
        public static LinearSums Of(Products products)
        {
            var size = products.Gram.Length;
            var gram = Matrix<double>.Build.Dense(size, size, (i, j) => products.Gram[Math.Max(i, j)][Math.Min(i, j)]);
            return new(gram, Vector<double>.Build.Dense(size, i => products.Scores[i].Sum()));
        }

        public LinearSums Plus(LinearSums other, double sign) => new(Gram + (sign * other.Gram), Moments + (sign * other.Moments));

        public double[] Solve(int[] columns, double ridge)
        {
            var rows = Equations(columns, ridge, i => [Moments[i]]);
            var coefficients = new double[Moments.Count];
            for (var k = Elimination.Solve(rows) ? 0 : columns.Length; k < columns.Length; k++)
            {
                coefficients[columns[k]] = rows[k][^1];
            }

            return coefficients;
        }

        /// <summary>The squared error, less the targets' own sum of squares.</summary>
        public double Error(double[] coefficients)
        {
            var vector = Vector<double>.Build.Dense(coefficients);
            return vector * ((Gram * vector) - (2 * Moments));
        }

        public double Deviation(double[] weights)
        {
            var vector = Vector<double>.Build.Dense([0, .. weights]);
            var moments = Gram * vector / Gram[0, 0];
            return Math.Sqrt(Math.Max((vector * moments) - (moments[0] * moments[0]), 0));
        }

        /// <summary>How many directions the weights were free in: (tr H)²/tr H² for the hat matrix H, less the constant.</summary>
        public double Freedom(int[] columns, double ridge)
        {
            var rows = Equations(columns, ridge, i => columns.Select(j => Gram[i, j]));
            if (!Elimination.Solve(rows))
            {
                return columns.Length;
            }

            var hat = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row[columns.Length..]));
            return Math.Pow(hat.Trace() - 1, 2) / Math.Max(hat.PointwiseMultiply(hat.Transpose()).RowSums().Sum() - 1, 1e-12);
        }

        private double[][] Equations(int[] columns, double ridge, Func<int, IEnumerable<double>> rightSide) =>
            Array.ConvertAll(columns, i => (double[])[.. columns.Select(j => Entry(i, j, ridge)), .. rightSide(i)]);

        private double Entry(int i, int j, double ridge) => Gram[i, j] + (i == j && i > 0 ? ridge * Gram[0, 0] : 0);
    }
}
