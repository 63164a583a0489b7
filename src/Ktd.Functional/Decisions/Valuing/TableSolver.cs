namespace Ktd.Functional;

/// <summary>Solves the log's empirical model exactly: an action in a state leads to each of its logged outcomes alike.</summary>
internal sealed class TableSolver(DecisionLog log, Support support) : PolicySolver(log, support)
{
    public override PolicySolution SolveLogged() =>
        Solve(Array.ConvertAll(Log.Rows, row => 1.0 / Log.StateCounts[row.State]), row => row.State, Log.States.Length);

    public override PolicySolution Solve(Chance[][] policy) =>
        Solve(RowChances(policy), row => (row.State * Log.Actions.Length) + row.Action, Support.Counts.Count);

    public override bool[] Trapped(Chance[][] policy) => TableChain.Trapped(Log, RowChances(policy));

    /// <summary>A cell holds the rows whose mean is estimated: those of a state, or of an action in it.</summary>
    private PolicySolution Solve(double[] chances, Func<Decision, int> cellOf, int cellCount)
    {
        var chain = new TableChain(Log, chances);
        var values = chain.Values();
        var visits = chain.Visits();

        // A rare state that seems endless is an accident of sampling.
        bool IsSurelyEndless(int state) =>
            chain.IsEndless[state] && visits[state] > 1e-9 && Log.StateCounts[state] >= TableChain.TriesToShowLoop;
        if (Enumerable.Range(0, values.Length).Any(IsSurelyEndless))
        {
            throw Endless();
        }

        var cells = new (double Sum, int Count)[cellCount];
        foreach (var row in Log.Rows)
        {
            ref var cell = ref cells[cellOf(row)];
            cell = (cell.Sum + row.Target(values), cell.Count + 1);
        }

        var effects = Log.Rows.Select((row, t) =>
        {
            var (sum, count) = cells[cellOf(row)];
            var error = row.Target(values) - (sum / count);
            return chances[t] > 0 ? new RowEffect(chances[t] * visits[row.State], error, 1.0 / count) : default;
        });
        bool[] isUnknown = [.. Log.StateCounts.Select((count, state) => count == 0 || chain.IsEndless[state])];
        return new(FeatureSpec.Tabular, values, [.. effects], isUnknown);
    }
}
