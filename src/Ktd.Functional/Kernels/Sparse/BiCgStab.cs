using static System.Numerics.Tensors.TensorPrimitives;

namespace Ktd.Functional;

/// <summary>Van der Vorst's BiCGSTAB, for a matrix with ones on its diagonal. Owns its scratch space.</summary>
/// <param name="size">The number of equations.</param>
/// <param name="multiply">Writes the matrix times its first argument into its second.</param>
internal sealed class BiCgStab(int size, Action<double[], double[]> multiply)
{
    /// <summary>The residual that rounding alone leaves, relative to x.</summary>
    private const double Rounding = 2e-15;

    /// <summary>A residual above this share of b is no solution, even if x is so large that rounding explains it.</summary>
    private const double Loosest = 1e-6;

    /// <summary>Sleijpen and van der Vorst's floor on a cosine, which keeps the iteration going on processes that run in circles.</summary>
    private const double SmallestCosine = 0.7;

    private readonly double[] shadow = Irregular(size);
    private readonly double[] current = new double[size];
    private readonly double[] residual = new double[size];
    private readonly double[] direction = new double[size];
    private readonly double[] directionImage = new double[size];
    private readonly double[] residualImage = new double[size];
    private double[]? preconditioned;
    private double[]? scratch;

    /// <summary>Moves x toward the solution, and never away from it. True if it arrived.</summary>
    /// <param name="x">A guess, and then the best that was found.</param>
    /// <param name="b">The right-hand side.</param>
    /// <param name="tolerance">The residual to reach, relative to b.</param>
    /// <param name="preconditioner">An approximate inverse, if any.</param>
    /// <param name="patience">How many iterations it may take to gain one digit.</param>
    public bool Improve(double[] x, double[] b, double tolerance, IncompleteLu? preconditioner, int patience)
    {
        var length = Norm<double>(b);
        double GoalAt(double[] point) => Math.Max(tolerance * length, Math.Min(Rounding * Norm<double>(point), Loosest * length));

        var error = ResidualOf(x, b);
        while (!(error <= GoalAt(x)))
        {
            x.CopyTo(current, 0);
            var isStalled = Iterate(GoalAt, preconditioner, patience);

            // The residual that the iteration carries drifts from the true one, so it starts again from the true one.
            var before = error;
            error = ResidualOf(current, b);
            if (error < before)
            {
                current.CopyTo(x, 0);
            }

            if (isStalled || !(error < before / 2))
            {
                return error < before && error <= GoalAt(x);
            }
        }

        return true;
    }

    /// <summary>A vector that no sparse residual is orthogonal to by accident.</summary>
    private static double[] Irregular(int size)
    {
        var entries = new double[size];
        var state = 1UL;
        for (var i = 0; i < size; i++)
        {
            state = (state * 6364136223846793005UL) + 1442695040888963407UL;
            entries[i] = ((state >> 40) / (double)(1 << 24)) - 0.4;
        }

        return entries;
    }

    private double ResidualOf(double[] x, double[] b)
    {
        multiply(x, residual);
        Subtract(b, residual, residual);
        return Norm<double>(residual);
    }

    /// <summary>Runs until the goal is met or the recurrence breaks down. True if it ran out of patience instead.</summary>
    private bool Iterate(Func<double[], double> goalAt, IncompleteLu? preconditioner, int patience)
    {
        residual.CopyTo(direction, 0);
        var rho = Dot<double>(shadow, residual);
        var milestone = Norm<double>(residual) / 10;
        for (var waited = 0; waited < patience; waited++)
        {
            var step = Precondition(direction, preconditioner);
            multiply(step, directionImage);
            var alpha = rho / Dot<double>(shadow, directionImage);
            if (!double.IsFinite(alpha))
            {
                return false;
            }

            var error = Move(alpha, step, directionImage);
            var goal = goalAt(current);
            if (error <= goal)
            {
                return false;
            }

            step = Precondition(residual, preconditioner);
            multiply(step, residualImage);
            var imageLength = Norm<double>(residualImage);
            var cosine = Dot<double>(residualImage, residual) / (imageLength * error);
            var omega = Math.CopySign(Math.Max(Math.Abs(cosine), SmallestCosine), cosine) * error / imageLength;
            if (!double.IsFinite(omega))
            {
                return false;
            }

            error = Move(omega, step, residualImage);
            var nextRho = Dot<double>(shadow, residual);
            if (error <= goal || nextRho == 0)
            {
                return false;
            }

            MultiplyAdd(directionImage, -omega, direction, direction);
            MultiplyAdd(direction, nextRho / rho * (alpha / omega), residual, direction);
            rho = nextRho;
            if (error < milestone)
            {
                milestone = error / 10;
                waited = 0;
            }
        }

        return true;
    }

    /// <summary>Takes a step whose image under the matrix is known, and returns the length of the new residual.</summary>
    private double Move(double distance, double[] step, double[] image)
    {
        MultiplyAdd(step, distance, current, current);
        MultiplyAdd(image, -distance, residual, residual);
        return Norm<double>(residual);
    }

    private double[] Precondition(double[] vector, IncompleteLu? preconditioner)
    {
        if (preconditioner is null)
        {
            return vector;
        }

        preconditioner.Solve(vector, scratch ??= new double[size], preconditioned ??= new double[size]);
        return preconditioned;
    }
}
