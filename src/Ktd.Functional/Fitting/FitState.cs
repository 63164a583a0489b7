namespace Ktd.Functional;

/// <summary>What a model remembers of its logs, apart from what it learned.</summary>
/// <param name="Ranges">The least and greatest value seen in each number column.</param>
/// <param name="MeanReturn">The best constant.</param>
/// <param name="Steps">The number of transitions.</param>
/// <param name="Weight">The sum of their weights.</param>
/// <param name="Episodes">The number of episodes.</param>
internal sealed record LogTotals(Items<Bounds> Ranges, double MeanReturn, long Steps, double Weight, long Episodes)
{
    public LogTotals Add(LogTotals other)
    {
        static Bounds Hull(Bounds first, Bounds second) => new(Math.Min(first.Min, second.Min), Math.Max(first.Max, second.Max));
        var weight = Weight + other.Weight;
        var meanReturn = MeanReturn + ((other.MeanReturn - MeanReturn) * other.Weight / weight);
        return new(Ranges.All.Zip(other.Ranges.All, Hull).ToArray(), meanReturn, Steps + other.Steps, weight, Episodes + other.Episodes);
    }
}

/// <summary>All that a <see cref="FittedModel"/> has taken from its logs.</summary>
/// <param name="Plan">The learner.</param>
/// <param name="Solution">Its state.</param>
/// <param name="Evidence">What the intervals are made from.</param>
/// <param name="Totals">The counts of the logs.</param>
/// <param name="OpenEnd">Where the last log stopped, if that was in mid-episode.</param>
internal sealed record FitState(FitPlan Plan, Solution Solution, IntervalEvidence Evidence, LogTotals Totals, Observation? OpenEnd)
{
    /// <summary>The same model with room for more states, if it is a table that can grow. Its intervals grow too, while they can.</summary>
    public FitState Including(IEnumerable<Observation> states)
    {
        var wider = Plan.CanGrow ? Plan.Basis.Including(states) : Plan.Basis;
        return SparseConversion.For(this, wider.Size).On(wider);
    }

    private FitState On(Basis wider)
    {
        if (wider == Plan.Basis)
        {
            return this;
        }

        var limit = Plan.Algorithm.Method.MaxParametersFor(wider);
        if (wider.Size > limit)
        {
            throw Fail.Setting($"With the new states, the table would have {wider.Size} parameters, and at most {limit} fit.");
        }

        var intervalsGrow = Plan.IsSparse || (Evidence.Basis == Plan.Basis && wider.Size <= IntervalBasis.MaxParameters);
        return this with
        {
            Plan = Plan with { Basis = wider },
            Solution = Solution.Widened(Plan, Embedding.Of(Plan.Basis, wider)),
            Evidence = intervalsGrow ? Evidence.On(wider) : Evidence,
        };
    }
}
