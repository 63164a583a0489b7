using MathNet.Numerics.LinearAlgebra;

namespace Ktd.Functional;

/// <summary>Turns a dense fit of LSTD to a table into a sparse one, when the table grows too large for its matrices.</summary>
internal static class SparseConversion
{
    /// <summary>An entry this small beside its row is a zero, with the rounding error of inverting LSTD's matrix.</summary>
    private const double Negligible = 1e-11;

    /// <summary>The fit in the form that a table of this size needs.</summary>
    public static FitState For(FitState fit, double size)
    {
        var plan = fit.Plan;
        if (fit.Solution is not LstdSolution dense || plan.Basis.Spec != FeatureSpec.Tabular || size <= LinearProblem.MaxParameters)
        {
            return fit;
        }

        var sandwich = (SandwichSums)fit.Evidence;
        var equations = EquationsOf(plan, dense.Lstd);
        var trace = dense.Lstd.Trace.Index().Where(entry => entry.Item != 0).ToList();
        var passedOn = new TraceDecay(plan.Discount, plan.Lambda).Discount * plan.NoiseVariance;
        var sums = new SparseSums(
            equations,
            DrawsOf(fit, sandwich, equations.Matrix),
            new([.. trace.Select(entry => passedOn * entry.Item)], [.. trace.Select(entry => entry.Index)], 0));
        return fit with
        {
            Plan = plan with { IsSparse = true },
            Solution = new SparseSolution(sums, dense.Parameters),
            Evidence = new SparseEvidence(plan.Basis, sums, sandwich.Prior.Level, sandwich.Prior.ReturnVariance),
        };
    }

    private static SparseEquations EquationsOf(FitPlan plan, LstdState state)
    {
        var size = state.Theta.Length;
        var settings = new SummarySettings(SummaryMethod.Lstd, HasActions: false, size, plan.Discount, plan.Lambda, plan.NoiseVariance);
        var transposed = new LstdSolver(state, settings, plan.PriorVariance).RemovePrior(state).Sums.Matrix;
        var matrix = new SparseMatrixBuilder(size);
        var ends = new double[size];
        for (var row = 0; row < size; row++)
        {
            var least = Negligible * (Math.Abs(transposed[row][row]) + (1 / plan.PriorVariance));
            foreach (var column in Enumerable.Range(0, size).Where(column => Math.Abs(transposed[column][row]) > least))
            {
                // A table's features sum to 1, so a rise in the level acts as the same rise in every parameter.
                matrix.Add(row, column, plan.NoiseVariance * transposed[column][row]);
                ends[row] += plan.NoiseVariance * transposed[column][row];
            }
        }

        var rewards = Array.ConvertAll(transposed[size][..size].ToArray(), reward => plan.NoiseVariance * reward);
        return new(matrix.Build(), rewards, ends, plan.PriorMean);
    }

    /// <summary>Draws from the sandwich's scatter, scaled up to the whole log. A state that it lacks has the returns' variance.</summary>
    private static ErrorDraws DrawsOf(FitState fit, SandwichSums sandwich, SparseMatrix matrix)
    {
        const int Count = ErrorDraws.MostDraws;
        var (prior, weight) = (sandwich.Prior, fit.Totals.Weight);
        var noise = prior.Shrinkage * prior.ReturnVariance;
        var unit = Math.Sqrt(noise);
        var random = RandomSource.FromSeed(BitConverter.DoubleToInt64Bits(fit.Totals.MeanReturn) + fit.Totals.Steps);
        double Sign(int feature, int draw) => random.Fork(((long)feature * Count) + draw).NextInt(2).Value == 0 ? 1 : -1;

        var draws = Matrix<double>.Build.Dense(
            matrix.Size, Count, (j, k) => Sign(j, k) * Math.Sqrt(prior.ReturnVariance * Math.Abs(matrix.Diagonal(j))));
        double Scatter(int i, int j) => sandwich.ScatterAt(i, j) + (i == j ? (1e-9 * sandwich.ScatterAt(i, i)) + (1e-12 * noise) : 0);
        var factor = Matrix<double>.Build.Dense(sandwich.Size, sandwich.Size, Scatter).Cholesky().Factor;
        var covered = factor * Matrix<double>.Build.Dense(sandwich.Size, Count, (j, k) => Sign(-1 - j, k));
        var scale = Math.Max(weight / sandwich.Weight, 1);
        foreach (var (j, place) in sandwich.Basis.PlacesIn(fit.Plan.Basis).Index())
        {
            if (!sandwich.IsUntouched(j))
            {
                draws.SetRow(place, covered.Row(j) * Math.Sqrt(scale));
            }
        }

        var values = Array.ConvertAll(draws.ToRowMajorArray(), value => (float)(value / unit));
        return new(values, Count, unit, noise, weight, sandwich.GroupSquares * scale);
    }
}
