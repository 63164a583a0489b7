using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Solves (A + diag(ridge))·x = b for a sparse A. Each equation is divided by its diagonal entry, so that a rare state is solved as
/// accurately as a common one. An answer is returned only once its residual has been computed afresh and found small. Safe to share
/// between threads, and no result depends on the solves before it.
/// </summary>
internal sealed class SparseSolver
{
    /// <summary>The residual to reach, relative to b.</summary>
    public const double Exact = 1e-12;

    /// <summary>How many entries each of the closer factors may gain.</summary>
    private const int FillBudget = 1 << 23;

    private readonly SparseMatrix matrix;
    private readonly double[] ridge;
    private readonly double[] rowScales;
    private readonly Lazy<IncompleteLu> cheapFactors;
    private readonly Lazy<IncompleteLu> closeFactors;
    private readonly Lazy<SparseSolver> transposed;
    private readonly Spare<BiCgStab> iterations;

    public SparseSolver(SparseMatrix matrix, double ridge = 0)
        : this(matrix, [.. Enumerable.Repeat(ridge, matrix.Size)])
    {
    }

    public SparseSolver(SparseMatrix matrix, double[] ridge)
    {
        this.matrix = matrix;
        this.ridge = ridge;
        rowScales = new double[matrix.Size];
        for (var row = 0; row < rowScales.Length; row++)
        {
            var diagonal = matrix.Diagonal(row) + ridge[row];
            rowScales[row] = Math.Abs(diagonal) > 1e-290 ? 1 / diagonal : 1;
        }

        var fill = Math.Clamp(FillBudget / matrix.Size, 10, 200);
        cheapFactors = new(() => new(matrix, rowScales, EliminationOrder.DepthFirst(matrix), fill: 1));
        closeFactors = new(() => new(matrix, rowScales, EliminationOrder.Banded(matrix), fill));
        transposed = new(() => new(matrix.Transposed(), ridge));
        iterations = new(() => new(matrix.Size, Multiply));
    }

    /// <summary>The solver of the transposed equations.</summary>
    public SparseSolver Transposed => transposed.Value;

    /// <inheritdoc cref="TrySolve"/>
    /// <exception cref="KtdException">The solve does not converge.</exception>
    public double[] Solve(ReadOnlySpan<double> b, double tolerance = Exact, double[]? guess = null) =>
        TrySolve(b, tolerance, guess) ?? throw new KtdException(
            ErrorKind.IllConditioned,
            FormattableString.Invariant($"The equations of {matrix.Size:N0} parameters did not converge: they are singular, or nearly so. ")
                + "Use a smaller prior variance, a lower discount or fewer features.");

    /// <summary>x, if the solve converges.</summary>
    /// <param name="b">The right-hand side.</param>
    /// <param name="tolerance">The residual to reach, relative to b.</param>
    /// <param name="guess">Where to start, such as the solution of similar equations.</param>
    public double[]? TrySolve(ReadOnlySpan<double> b, double tolerance = Exact, double[]? guess = null)
    {
        var target = new double[matrix.Size];
        TensorPrimitives.Multiply(b, rowScales, target);
        var unit = Math.Abs(TensorPrimitives.MaxMagnitude<double>(target));
        if (unit == 0 || !double.IsFinite(unit))
        {
            return unit == 0 ? target : null;
        }

        // In this unit no square overflows or vanishes.
        var x = new double[matrix.Size];
        TensorPrimitives.Divide(target, unit, target);
        TensorPrimitives.Divide(guess ?? x, unit, x);

        // Each attempt goes on from the last. A process that mixes quickly is solved sooner than any factors could be made.
        var iteration = iterations.Take();
        var converged = iteration.Improve(x, target, tolerance, preconditioner: null, patience: 12)
            || iteration.Improve(x, target, tolerance, cheapFactors.Value, patience: 40)
            || iteration.Improve(x, target, tolerance, closeFactors.Value, patience: 500)
            || iteration.Improve(x, target, tolerance, cheapFactors.Value, patience: 2000)
            || iteration.Improve(x, target, tolerance, preconditioner: null, patience: 4000);
        iterations.Return(iteration);

        TensorPrimitives.Multiply(x, unit, x);
        return converged && TensorPrimitives.IsFiniteAll<double>(x) ? x : null;
    }

    private void Multiply(double[] x, double[] product)
    {
        matrix.Multiply(x, product);
        for (var row = 0; row < product.Length; row++)
        {
            product[row] = rowScales[row] * (product[row] + (ridge[row] * x[row]));
        }
    }
}
