namespace Ktd.Functional;

/// <summary>
/// LSTD on features of the state and the action, with each row weighted by how much likelier its action is under the policy than it was
/// in its region of the log. The start value is then right if either the features or the regions are.
/// </summary>
/// <param name="log">The log.</param>
/// <param name="support">The regions.</param>
/// <param name="candidates">Features that predict well, from the smallest up.</param>
/// <param name="fallbacks">Simpler ones, for a policy whose equations all of those leave unstable.</param>
internal sealed class FeatureSolver(DecisionLog log, Support support, Basis[] candidates, Basis[] fallbacks) : PolicySolver(log, support)
{
    /// <summary>An interval does not show a bias, so richer features are worth this many times the variance.</summary>
    private const double AffordableNoise = 2;

    /// <summary>Shrinking would bias the value toward the log's. This only steadies what few rows bear on.</summary>
    private static readonly Shrinkage Slight = new(State: 0.03, Action: 1e-4, Pair: 0.1);

    public override PolicySolution SolveLogged() => SolveWeighted(null, [.. Log.Rows.Select(_ => 1.0)]);

    public override PolicySolution Solve(Chance[][] policy) =>
        SolveWeighted(policy, [.. RowChances(policy).Select((chance, t) => chance * Support.RowsIn(RegionOf[Log.Rows[t].State]))]);

    private PolicySolution SolveWeighted(Chance[][]? policy, double[] weights)
    {
        if (Log.Rows.Where((_, t) => weights[t] > 0).All(row => row.Discount == 1))
        {
            throw Endless();
        }

        IEnumerable<Fit> Stable(Basis[] bases) => bases.Select(basis => TryFit(basis, policy, weights)).OfType<Fit>();

        var fits = Stable(candidates).ToList();
        var fit = fits.FindLast(each => each.Noise <= AffordableNoise * fits.Min(other => other.Noise))
            ?? Stable(fallbacks).FirstOrDefault()
            ?? throw Endless();
        var values = fit.Chain.Values(fit.Parameters);
        var effects = new RowEffect[weights.Length];
        foreach (var (t, row) in Log.Rows.Index().Where(entry => weights[entry.Index] > 0))
        {
            var error = row.Target(values) - Log.Level - fit.Chain.Here(row).Dot(fit.Parameters);
            effects[t] = new(fit.Visits[t], error, Math.Clamp(weights[t] * fit.Chain.Leverage(row, fit.Inverse), double.Epsilon, 1));
        }

        return new(fit.Features, values, effects);
    }

    private Fit? TryFit(Basis basis, Chance[][]? policy, double[] weights)
    {
        var chain = new FeatureChain(Log, basis.ToFeatures(), policy);
        if (chain.Sum(weights).Invert(Slight) is not var (parameters, inverse))
        {
            return null;
        }

        // The start value is φ₀ᵀA⁻¹b, so its slope in b is u = A⁻ᵀφ₀.
        var startFeatures = new double[parameters.Length];
        foreach (var start in Log.Starts)
        {
            chain.AddExpected(start.State, 1.0 / Log.Starts.Length, startFeatures);
        }

        var slope = new double[parameters.Length];
        for (var i = 0; i < slope.Length; i++)
        {
            Elimination.AddMultiple(inverse[i], startFeatures[i], slope);
        }

        double[] visits = [.. weights.Select((weight, t) => weight > 0 ? weight * chain.Here(Log.Rows[t]).Dot(slope) : 0)];

        // Every episode has at least one step. Equations that count fewer have no stable solution.
        return visits.Sum() > 0.9 ? new(basis.Spec, chain, parameters, inverse, visits) : null;
    }

    private sealed record Fit(FeatureSpec Features, FeatureChain Chain, double[] Parameters, double[][] Inverse, double[] Visits)
    {
        /// <summary>One over the effective number of rows that the start value rests on.</summary>
        public double Noise { get; } = Visits.Sum(visits => visits * visits) / Math.Pow(Visits.Sum(), 2);
    }
}
