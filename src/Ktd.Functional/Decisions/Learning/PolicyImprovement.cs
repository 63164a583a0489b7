namespace Ktd.Functional;

/// <summary>Policy iteration on shrunken action values, among the actions that the log supports.</summary>
internal static class PolicyImprovement
{
    /// <summary>A table's rounds cost little, and a long chain of good moves may be found one move at a time.</summary>
    private const int MostTableRounds = 200;
    private const int MostFeatureRounds = 10;

    /// <summary>With features the policy may never settle, so a round that changes under this share of the states is the last.</summary>
    private const double Settled = 0.002;

    public static LearnedPolicy Run(DecisionLog log, DecisionPlan plan) =>
        plan.Basis is { } basis ? OnFeatures(log, plan, basis) : OnTable(log, plan);

    private static LearnedPolicy OnTable(DecisionLog log, DecisionPlan plan)
    {
        var pairs = new TriedPairs(log);
        var values = plan.LoggedValues;
        int[] chosen = [];
        for (var round = 1; ; round++)
        {
            var regression = new TableRegression(pairs);
            for (var t = 0; t < log.Rows.Length; t++)
            {
                regression.Observe(t, log.Rows[t].Target(values) - log.Level);
            }

            var pairValues = regression.Solve(plan.Shrinkage);
            var best = BestPairs(pairs, pairValues, plan.Support, chosen);
            if (best.SequenceEqual(chosen) || round == MostTableRounds)
            {
                return new(plan.Support, null, log.Level, Spread(pairs, pairValues));
            }

            // A state's value is a weighted mean of its rows' targets, and a remainder that comes from the prior.
            chosen = best;
            var weights = regression.RowWeights(chosen, plan.Shrinkage);
            var remainders = Array.ConvertAll(chosen, pair => pair < 0 ? 0 : log.Level + pairValues[pair]);
            for (var t = 0; t < log.Rows.Length; t++)
            {
                remainders[log.Rows[t].State] -= weights[t] * log.Rows[t].Target(values);
            }

            values = new TableChain(log, weights).Values(remainders);
        }
    }

    /// <summary>The best supported pair of each state, or −1. An earlier choice keeps a small lead over rounding.</summary>
    private static int[] BestPairs(TriedPairs pairs, double[] values, Support support, int[] earlier)
    {
        var lead = 1e-6 * Math.Sqrt(pairs.Log.ReturnVariance);
        double Score(int pair) => values[pair] + (earlier.Length > 0 && earlier[pairs.All[pair].State] == pair ? lead : 0);

        int[] best = [.. pairs.Log.States.Select(_ => -1)];
        foreach (var (pair, (state, action)) in pairs.All.Index())
        {
            if (support.Tries(state)[action] >= support.TriesNeeded(state) && (best[state] < 0 || Score(pair) > Score(best[state])))
            {
                best[state] = pair;
            }
        }

        return best;
    }

    /// <summary>The values of the tried pairs, among those of every action in every state.</summary>
    private static double[] Spread(TriedPairs pairs, double[] values)
    {
        var actions = pairs.Log.Actions.Length;
        var all = new double[pairs.Log.States.Length * actions];
        foreach (var (pair, (state, action)) in pairs.All.Index())
        {
            all[(state * actions) + action] = values[pair];
        }

        return all;
    }

    private static LearnedPolicy OnFeatures(DecisionLog log, DecisionPlan plan, Basis basis)
    {
        var features = basis.ToFeatures();
        var learned = new LearnedPolicy(plan.Support, basis, log.Level, LoggedActionValues(log, plan, features));
        if (log.IsOneStep)
        {
            return learned;
        }

        Chance[][] certain = [.. log.Actions.Select((_, action) => new Chance[] { new(action, 1) })];
        var actions = Array.ConvertAll(log.States, learned.BestAction);
        for (var round = 0; round < MostFeatureRounds; round++)
        {
            var chain = new FeatureChain(log, features, Array.ConvertAll(actions, action => certain[action]));
            if (chain.Sum().Solve(plan.Shrinkage) is not { } parameters || !IsStable(log, plan, chain.Values(parameters)))
            {
                break;
            }

            learned = learned with { Parameters = parameters };
            var earlier = actions;
            actions = Array.ConvertAll(log.States, learned.BestAction);
            if (actions.Where((action, state) => action != earlier[state]).Count() <= Settled * actions.Length)
            {
                break;
            }
        }

        return learned;
    }

    /// <summary>The values of taking an action once, and then doing as the log did.</summary>
    private static double[] LoggedActionValues(DecisionLog log, DecisionPlan plan, Features<Observation> features)
    {
        var buffer = new FeatureBuffer<Observation>(features);
        var equations = new SharedEquations(log.Actions.Length, features.ParameterCount);
        foreach (var row in log.Rows)
        {
            var here = SharedEquations.InBlock(buffer.Load(log.States[row.State]), row.Action, features.ParameterCount);
            equations.Observe(here, row.Target(plan.LoggedValues) - log.Level, 1);
        }

        return equations.Solve(plan.Shrinkage) ?? throw Fail.Input($"The equations of the action values are singular. Use fewer features.");
    }

    /// <summary>An improved policy cannot be far worse than the log. Values that say so come from equations that diverge.</summary>
    private static bool IsStable(DecisionLog log, DecisionPlan plan, double[] values) =>
        values.Average() >= plan.LoggedValues.Average() - Math.Sqrt(log.ReturnVariance);
}
