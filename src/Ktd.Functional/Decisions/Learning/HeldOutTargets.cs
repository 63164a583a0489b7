namespace Ktd.Functional;

/// <summary>
/// Scores models of the action values by how well they predict r + γ·V(s′) on held-out episodes, for a first guess V at the log's values.
/// That is far less noisy than a whole return, and an action's effect is often small beside the noise.
/// </summary>
internal sealed class HeldOutTargets
{
    private const int Folds = 5;

    /// <summary>Dense features are judged on about this many rows at most.</summary>
    private const double MostRows = 50_000;
    private const double LeastRidge = 1e-4;
    private const double GreatestRidge = 1e6;

    private static readonly Func<Shrinkage, double, Shrinkage>[] Scalings =
    [
        (ridges, factor) => ridges with { Pair = Limited(ridges.Pair * factor) },
        (ridges, factor) => ridges with { Action = Limited(ridges.Action * factor) },
        (ridges, factor) => ridges with { State = Limited(ridges.State * factor) },
    ];

    private readonly DecisionLog log;
    private readonly double[] targets;
    private readonly int[] foldOfGroup;
    private readonly Dictionary<Basis, (Shrinkage Shrinkage, SquaredErrors Errors)> scored = [];
    private readonly Lazy<(Shrinkage, SquaredErrors)> table;

    /// <summary>Each search starts where the last one ended.</summary>
    private Shrinkage guess = new(State: 0.01, Action: 1, Pair: 10);

    public HeldOutTargets(DecisionLog log, double[] values, long seed)
    {
        var random = RandomSource.FromSeed(seed);
        this.log = log;
        Values = values;
        table = new(ScoreTable);
        targets = Array.ConvertAll(log.Rows, row => row.Target(values) - log.Level);
        foldOfGroup = new int[log.GroupCount];
        var shuffled = Enumerable.Range(0, log.GroupCount).OrderBy(group => random.Fork(group).NextDouble().Value);
        foreach (var (place, group) in shuffled.Index())
        {
            foldOfGroup[group] = place % Folds;
        }

        Judged = [.. Enumerable.Range(0, targets.Length).Where(t => random.Fork(~t).NextDouble().Value * targets.Length < MostRows)];
    }

    /// <summary>The rows that every model is scored on.</summary>
    public int[] Judged { get; }

    /// <summary>The guess at the value of each state.</summary>
    public double[] Values { get; }

    /// <summary>The best shrinkage for a table, and each group's squared error under it.</summary>
    public (Shrinkage Shrinkage, SquaredErrors Errors) OfTable => table.Value;

    /// <summary>A row's reward and discounted next value, measured from the log's mean return.</summary>
    public double TargetOf(int row) => targets[row];

    /// <summary>The best shrinkage for some features, and each group's squared error under it.</summary>
    public (Shrinkage Shrinkage, SquaredErrors Errors) Of(Basis basis) =>
        scored.TryGetValue(basis, out var known) ? known : scored[basis] = Score(basis.ToFeatures());

    private (Shrinkage, SquaredErrors) ScoreTable()
    {
        var pairs = new TriedPairs(log);
        TableRegression Empty() => new(pairs);
        var folds = Enumerable.Range(0, Folds).Select(_ => (Training: Empty(), Test: Empty())).ToList();
        for (var t = 0; t < targets.Length; t++)
        {
            for (var fold = 0; fold < Folds; fold++)
            {
                (fold == FoldOf(t) ? folds[fold].Test : folds[fold].Training).Observe(t, targets[t]);
            }
        }

        var best = Tune(new(1, 10, 10), Scalings, [10, 3], ridges => folds.Sum(fold => fold.Test.Loss(fold.Training.Solve(ridges))));
        var values = folds.ConvertAll(fold => fold.Training.Solve(best));
        return (best, Errors(t => values[FoldOf(t)][pairs.OfRow[t]]));
    }

    private (Shrinkage, SquaredErrors) Score(Features<Observation> features)
    {
        var width = features.ParameterCount;
        var buffer = new FeatureBuffer<Observation>(features);
        FeatureVector Here(int t) => SharedEquations.InBlock(buffer.Load(log.States[log.Rows[t].State]), log.Rows[t].Action, width);

        var folds = Enumerable.Range(0, Folds)
            .Select(_ => (Training: new SharedEquations(log.Actions.Length, width), Test: new SharedEquations(log.Actions.Length, width)))
            .ToList();
        Array.ForEach(Judged, t => folds[FoldOf(t)].Test.Observe(Here(t), targets[t], 1));
        foreach (var (training, test) in folds)
        {
            folds.Where(other => other.Test != test).ToList().ForEach(other => training.Add(other.Test));
        }

        double Loss(Shrinkage ridges) =>
            folds.Sum(fold => fold.Training.Solve(ridges) is { } solved ? fold.Test.Loss(solved) : double.PositiveInfinity);

        var best = guess = Tune(guess, Scalings[..2], [5], Loss);
        var parameters = folds.ConvertAll(fold => fold.Training.Solve(best));
        return (best, Errors(t => parameters[FoldOf(t)] is { } solved ? Here(t).Dot(solved) : double.PositiveInfinity));
    }

    private static double Limited(double ridge) => Math.Clamp(ridge, LeastRidge, GreatestRidge);

    /// <summary>Walks each ridge up or down for as long as the loss falls, by each of the factors in turn.</summary>
    private static Shrinkage Tune(
        Shrinkage best, Func<Shrinkage, double, Shrinkage>[] scalings, double[] steps, Func<Shrinkage, double> lossOf)
    {
        var least = lossOf(best);
        foreach (var step in steps)
        {
            foreach (var scale in scalings)
            {
                if (!Walk(scale, step))
                {
                    Walk(scale, 1 / step);
                }
            }
        }

        return best;

        bool Walk(Func<Shrinkage, double, Shrinkage> scale, double factor)
        {
            var start = best;
            while (scale(best, factor) is var next && next != best && lossOf(next) is var loss && loss < least - (1e-11 * Math.Abs(least)))
            {
                best = next;
                least = loss;
            }

            return best != start;
        }
    }

    private int FoldOf(int row) => foldOfGroup[log.Rows[row].Group];

    private SquaredErrors Errors(Func<int, double> predict)
    {
        var errors = new SquaredErrors([.. foldOfGroup.Select(_ => 1.0)]);
        foreach (var t in Judged)
        {
            errors.Add(targets[t] - predict(t), 1, log.Rows[t].Group);
        }

        return errors;
    }
}
