namespace Ktd.Functional;

/// <summary>The pairs of a state and an action that a log tried, numbered.</summary>
internal sealed class TriedPairs
{
    public TriedPairs(DecisionLog log)
    {
        Log = log;
        var numbers = new Dictionary<(int State, int Action), int>();
        OfRow = Array.ConvertAll(log.Rows, row =>
            numbers.TryAdd((row.State, row.Action), numbers.Count) ? numbers.Count - 1 : numbers[(row.State, row.Action)]);
        All = [.. numbers.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
    }

    public DecisionLog Log { get; }

    public (int State, int Action)[] All { get; }

    /// <summary>The pair of each row.</summary>
    public int[] OfRow { get; }
}

/// <summary>Ridge regression of targets on V(s) + c(a) + A(s, a), with a parameter for each state, each action and each pair.</summary>
internal sealed class TableRegression(TriedPairs pairs)
{
    /// <summary>V and c are fitted in turn. Only their sum matters, and it settles within a few turns.</summary>
    private const int Turns = 8;

    private readonly double[] counts = new double[pairs.All.Length];
    private readonly double[] sums = new double[pairs.All.Length];

    public void Observe(int row, double target)
    {
        counts[pairs.OfRow[row]]++;
        sums[pairs.OfRow[row]] += target;
    }

    /// <summary>The squared error of the observations under these values of the pairs, less the squares of their targets.</summary>
    public double Loss(double[] values) => values.Select((value, pair) => value * ((counts[pair] * value) - (2 * sums[pair]))).Sum();

    /// <summary>The value of each pair: its own mean as far as its count earns trust, and otherwise V + c.</summary>
    public double[] Solve(Shrinkage shrinkage)
    {
        var precisions = Precisions(shrinkage);
        var ofState = new double[pairs.Log.States.Length];
        var ofAction = new double[pairs.Log.Actions.Length];
        for (var turn = 0; turn < Turns; turn++)
        {
            Refit(ofState, pair => pair.State, pair => ofAction[pair.Action], shrinkage.State);
            Refit(ofAction, pair => pair.Action, pair => ofState[pair.State], shrinkage.Action);
        }

        var shared = pairs.All.Select(pair => ofState[pair.State] + ofAction[pair.Action]);
        return [.. shared.Select((prior, pair) => (sums[pair] + (shrinkage.Pair * prior)) / (counts[pair] + shrinkage.Pair))];

        void Refit(double[] effects, Func<(int State, int Action), int> place, Func<(int State, int Action), double> rest, double ridge)
        {
            var weights = new double[effects.Length];
            Array.Clear(effects);
            for (var i = 0; i < counts.Length; i++)
            {
                var pair = pairs.All[i];
                effects[place(pair)] += precisions[i] * ((sums[i] / Math.Max(counts[i], 1)) - rest(pair));
                weights[place(pair)] += precisions[i];
            }

            for (var i = 0; i < effects.Length; i++)
            {
                effects[i] /= weights[i] + ridge;
            }
        }
    }

    /// <summary>How much each row's target counts in the value of its state's chosen pair, with c held fixed.</summary>
    public double[] RowWeights(int[] chosenPairs, Shrinkage shrinkage)
    {
        var precisions = Precisions(shrinkage);
        var totals = new double[chosenPairs.Length];
        for (var pair = 0; pair < precisions.Length; pair++)
        {
            totals[pairs.All[pair].State] += precisions[pair];
        }

        return Array.ConvertAll(pairs.OfRow, pair =>
        {
            var state = pairs.All[pair].State;
            var trust = precisions[chosenPairs[state]] / shrinkage.Pair;
            var throughState = (1 - trust) * precisions[pair] / (totals[state] + shrinkage.State);
            return (throughState + (pair == chosenPairs[state] ? trust : 0)) / counts[pair];
        });
    }

    /// <summary>How many single observations of V + c the mean of each pair is worth.</summary>
    private double[] Precisions(Shrinkage shrinkage) => Array.ConvertAll(counts, count => 1 / ((1 / count) + (1 / shrinkage.Pair)));
}
