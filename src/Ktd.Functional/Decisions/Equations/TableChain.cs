namespace Ktd.Functional;

/// <summary>
/// The Markov chain on a log's states that takes each row with a given probability. Its values solve V(s) = Σ p·(r + γ·V(s′)) over the
/// rows of s. It stops in a state that has no rows, and in one that would go round for ever, where the equations have no solution.
/// </summary>
internal sealed class TableChain
{
    /// <summary>A loop with fewer tries than this may only be slow to end.</summary>
    public const int TriesToShowLoop = 30;

    private readonly DecisionLog log;
    private readonly double[] chances;
    private readonly SparseSolver solver;

    /// <summary>The states that never end, but earn nothing more either.</summary>
    private readonly bool[] isIdle;

    /// <param name="log">The log.</param>
    /// <param name="chances">The probability of each row, given its state.</param>
    public TableChain(DecisionLog log, double[] chances)
    {
        this.log = log;
        this.chances = chances;
        isIdle = Trapped(log, chances);
        IsEndless = new bool[isIdle.Length];
        if (isIdle.Contains(true))
        {
            var earns = Reaching(log, chances, row => row.Reward != 0);
            isIdle = [.. isIdle.Select((isTrapped, state) => isTrapped && !earns[state])];
            IsEndless = Trapped(log, chances, isIdle);
        }

        var flows = new SparseMatrixBuilder(log.States.Length);
        foreach (var (row, chance) in Taken())
        {
            flows.Add(row.State, row.Next, -chance * row.Discount);
        }

        solver = new(flows.Build(), ridge: 1);
    }

    /// <summary>The states that go on earning for ever, with no discount.</summary>
    public bool[] IsEndless { get; }

    /// <summary>The states from which the chain can never end, be discounted, or leave the log.</summary>
    public static bool[] Trapped(DecisionLog log, double[] chances, bool[]? isEnd = null)
    {
        bool Ends(Decision row) => row.Discount < 1 || log.StateCounts[row.Next] == 0 || isEnd?[row.Next] == true;
        return [.. Reaching(log, chances, Ends).Select((ends, state) => !ends && log.StateCounts[state] > 0)];
    }

    /// <summary>The value of each state. One that has no rows, or is endless, gets the log's mean return.</summary>
    /// <param name="extra">What each state earns besides the rewards of its rows.</param>
    public double[] Values(double[]? extra = null)
    {
        var earned = new double[log.States.Length];
        foreach (var (row, chance) in Taken())
        {
            earned[row.State] += chance * row.Reward;
        }

        for (var state = 0; state < earned.Length; state++)
        {
            var isUnknown = log.StateCounts[state] == 0 || IsEndless[state];
            earned[state] += isUnknown ? log.Level : extra?[state] ?? 0;
        }

        return solver.Solve(earned);
    }

    /// <summary>The expected discounted visits to each state in one episode.</summary>
    public double[] Visits() => solver.Transposed.Solve(log.StartChances());

    /// <summary>The states from which the chain can come to take a row of some kind.</summary>
    private static bool[] Reaching(DecisionLog log, double[] chances, Func<Decision, bool> isGoal)
    {
        var reaches = new bool[log.States.Length];
        var taken = log.Rows.Where((_, t) => chances[t] > 0);
        foreach (var row in taken.Where(isGoal))
        {
            reaches[row.State] = true;
        }

        var sources = taken.Where(row => !reaches[row.State]).ToLookup(row => row.Next, row => row.State);
        var open = new Stack<int>(Enumerable.Range(0, reaches.Length).Where(state => reaches[state]));
        while (open.TryPop(out var state))
        {
            foreach (var source in sources[state].Where(source => !reaches[source]))
            {
                reaches[source] = true;
                open.Push(source);
            }
        }

        return reaches;
    }

    private IEnumerable<(Decision Row, double Chance)> Taken() =>
        log.Rows.Zip(chances, (row, chance) => (Row: row, Chance: chance))
            .Where(entry => entry.Chance > 0 && !isIdle[entry.Row.State] && !IsEndless[entry.Row.State]);
}
