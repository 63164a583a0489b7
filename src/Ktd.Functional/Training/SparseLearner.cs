namespace Ktd.Functional;

/// <summary>LSTD(λ) for many sparse features: it sums the equations by their non-zeros, and solves them by iteration.</summary>
internal sealed class SparseLearner(FitPlan plan) : LogLearner
{
    private double Ridge => plan.NoiseVariance / plan.PriorVariance;

    /// <summary>Whether LSTD is fitted so on this basis. Only a plain table can change from dense to sparse as it grows.</summary>
    public static bool IsFor(Basis basis) =>
        basis.IsSparse && (basis.Size > LinearProblem.MaxParameters || basis.Spec == FeatureSpec.Pooled);

    public override Solution Learn(Solution? start, IReadOnlyList<IEnumerable<LoggedStep>> logs, bool continues, long steps) =>
        Learn(start, new SparseLog(plan.Basis, logs, plan.Discount, plan.NoiseVariance, steps), continues);

    /// <summary>Each portion is fitted with all that came before it, and its residuals then give the draws of its error.</summary>
    public SparseSolution Learn(Solution? start, SparseLog log, bool continues)
    {
        var fit = (SparseSolution?)start;
        var carried = continues ? fit!.Sums.Trace : StoredFeatures.None;
        foreach (var (rows, added, trace) in log.Portions(plan.Lambda, plan.PriorMean, carried).Where(portion => portion.Rows.Count > 0))
        {
            var equations = fit?.Sums.Equations.Plus(added) ?? added;
            var parameters = Solve(equations, guess: fit?.Parameters.All);
            var draws = WildBootstrap.Draw(rows, plan.Lambda, plan.PriorMean, parameters, Ridge, fit?.Sums.Draws);
            fit = new(new(equations, draws, trace), parameters);
        }

        return fit ?? throw Fail.Input($"The log has no transition that {plan.Algorithm.Name} can use.");
    }

    public override Solution Merge(IEnumerable<Solution> parts)
    {
        var sums = parts.Select(part => ((SparseSolution)part).Sums).Aggregate((sum, next) => sum.Plus(next));
        return new SparseSolution(sums, Solve(sums.Equations, guess: null));
    }

    private double[] Solve(SparseEquations equations, double[]? guess) =>
        new SparseSolver(equations.Matrix, Ridge).Solve(equations.RewardsAt(plan.PriorMean), guess: guess);
}

/// <summary>Sparse sums and their solution. It keeps no covariance, which would be dense.</summary>
internal sealed record SparseSolution(SparseSums Sums, Items<double> Parameters) : Solution(Sums, Parameters)
{
    public override Solution Widened(FitPlan plan, Embedding embedding) =>
        new SparseSolution(Sums.Renumbered(embedding.Places, embedding.Size), embedding.Embed(Parameters.All));
}
