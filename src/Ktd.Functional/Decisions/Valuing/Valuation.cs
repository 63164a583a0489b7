namespace Ktd.Functional;

/// <summary>One policy valued on one log: its start value, where it goes, and how much of that the log cannot vouch for.</summary>
internal sealed class Valuation
{
    private readonly PolicySolver solver;

    private Valuation(PolicySolver solver, FollowedPolicy? policy)
    {
        this.solver = solver;
        Policy = policy;
        Solution = policy is null ? solver.SolveLogged() : solver.Solve(policy.Chances);
        var visits = StateVisits();
        var total = visits.Sum();

        // One visit to a state that nothing is known of stands for the whole rest of its episode.
        Lost = Math.Min(visits.Where((_, state) => IsUnknown(state)).Sum(), 1);
        var known = visits.Where((_, state) => !IsUnknown(state)).Sum();
        Shares = [.. visits.Select((count, state) => IsUnknown(state) ? count : count * (1 - Lost) / Math.Max(known, 1e-12 * total))];
        Start = Widened(StartEstimate.Of(Log, Solution), visits);
    }

    public DecisionLog Log => solver.Log;

    public bool IsByState => solver.Support.Regions is StateRegions;

    /// <summary>The policy, or null for the logged behaviour.</summary>
    public FollowedPolicy? Policy { get; }

    public PolicySolution Solution { get; }

    public StartEstimate Start { get; }

    /// <summary>Each state's share of the policy's visits.</summary>
    public double[] Shares { get; }

    /// <summary>The share that goes to states in which records were cut off, and that no record goes on from.</summary>
    public double Lost { get; }

    public static Valuation OfLogged(PolicySolver solver) => new(solver, null);

    public static Valuation Of(PolicySolver solver, TargetPolicy<Observation, string> policy, string name)
    {
        try
        {
            return new(solver, new(solver, policy));
        }
        catch (KtdException failure)
        {
            throw new KtdException(failure.Kind, $"The policy '{name}' cannot be valued. {failure.Message}");
        }
    }

    private bool IsUnknown(int state) => Solution.Unknown?[state] == true;

    private double UntriedIn(int state) => IsUnknown(state) ? 1 : Policy?.Untried[state] ?? 0;

    /// <summary>The expected discounted visits to each state. Features can give a row a negative weight, which counts as none.</summary>
    private double[] StateVisits()
    {
        var visits = Log.StartChances();
        foreach (var (row, effect) in Log.Rows.Zip(Solution.Rows))
        {
            visits[row.Next] += row.Discount * Math.Max(effect.Visits, 0);
        }

        return visits;
    }

    /// <summary>
    /// Allows for untried actions in two ways, and takes the wider. Together they may be as bad or as good as any logged return, for
    /// their share of the visits. And each region's may be off by the deviation of the returns, whenever an episode gets there.
    /// </summary>
    private StartEstimate Widened(StartEstimate estimate, double[] visits)
    {
        var states = Enumerable.Range(0, visits.Length).Where(state => UntriedIn(state) > 0).ToList();
        var untried = states.Sum(state => Shares[state] * UntriedIn(state));
        double Doubted(int state) => UntriedIn(state) * (1 - ((1 - untried) * ChanceOfOversight(state)));

        var share = states.Sum(state => Shares[state] * Doubted(state));
        var reached = states.GroupBy(state => solver.RegionOf[state]).Select(region => region.Sum(state => visits[state] * Doubted(state)));
        var scatter = Log.ReturnVariance * reached.Sum(chance => Math.Pow(Math.Min(chance, 1), 2));
        var error = estimate.StandardError;
        var scattered = 2 * (Math.Sqrt((error * error) + scatter) - error);

        double Toward(double room) => Math.Max(share * room, Math.Min(scattered, Math.Max(room, 0)));
        return estimate with
        {
            Below = Toward(estimate.Value - Log.ReturnRange.Min),
            Above = Toward(Log.ReturnRange.Max - estimate.Value),
        };
    }

    /// <summary>
    /// The chance that a region's rows would all miss an action that has a tenth of an even share. A gap that may be such an oversight is
    /// less suspect than one that the behaviour left on purpose, as long as the gaps are a small part of the policy.
    /// </summary>
    private double ChanceOfOversight(int state) =>
        IsUnknown(state) ? 0 : Math.Exp(-solver.Support.RowsIn(solver.RegionOf[state]) / (10.0 * Log.Actions.Length));
}
