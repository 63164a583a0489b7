using MathNet.Numerics.Statistics;

namespace Ktd.Functional;

/// <summary>The best half-lives that a <see cref="MemorySearch"/> found.</summary>
/// <param name="Spec">The half-lives.</param>
/// <param name="Saving">The share of the held-out squared error that they remove.</param>
/// <param name="Explained">The share of the returns' whole variance that they remove.</param>
/// <param name="Score">The saving in standard errors.</param>
internal sealed record MemoryFinding(MemorySpec Spec, double Saving, double Explained, double Score)
{
    public bool Helps => Saving > 0.005 && Score > 2;

    /// <summary>The past also patches what features miss, so a small gain does not show that the states hide anything.</summary>
    public bool ClearlyHelps => Saving > 0.1 && Explained > 0.02 && Score > 3;
}

/// <summary>
/// Asks what the past adds to a model that has no memory. It regresses the returns on that model's value and the state, with and without
/// the memory of each set of half-lives, and compares the errors on held-out episodes.
/// </summary>
/// <param name="sample">Transitions without memory or missing cells.</param>
/// <param name="isSeries">Whether only the future can be held out.</param>
/// <param name="seed">Draws the held-out episodes.</param>
internal sealed class MemorySearch(Sample sample, bool isSeries, long seed)
{
    /// <summary>Each further half-life must remove this share of the squared error.</summary>
    private const double Price = 0.002;

    /// <summary>Half-lives that are nearer than this ratio have nearly the same means.</summary>
    private const double Apart = 4;

    private const int MostHalfLives = 3;
    private const int MostColumns = 32;

    private readonly Folds folds = isSeries ? Folds.OfSeries(sample) : Folds.OfGroups(sample, seed);

    /// <summary>Whether there are transitions enough to hold some out, and whether they have a past.</summary>
    public static bool Suits(Sample sample) =>
        sample.Steps.Length >= AutoSearch.FewestToValidate && sample.Steps.Length >= 1.2 * sample.Episodes.Length;

    /// <summary>The powers of two up to the length of a typical transition's episode.</summary>
    public static MemorySpec Ladder(Sample sample)
    {
        var length = sample.Episodes.Sum(episode => Math.Pow(episode.Count, 2)) / sample.Steps.Length;
        var rungs = (int)Math.Clamp(1 + Math.Log2(length), 1, MemorySpec.MostHalfLives);
        return MemorySpec.Of([.. Enumerable.Range(0, rungs).Select(power => Math.Pow(2, power))]);
    }

    /// <param name="plan">What could be remembered, with every half-life to try.</param>
    /// <param name="basis">The features of the model without memory.</param>
    /// <param name="parameters">Its θ.</param>
    /// <param name="level">The value that θ = 0 stands for.</param>
    public MemoryFinding Run(MemoryPlan plan, Basis basis, double[] parameters, double level)
    {
        // Where a record is cut off, the model's own value stands for the rest of the return.
        var problem = new LinearProblem(basis, folds.Sample, level);
        double[] values = [.. problem.Values(parameters, [new(0, folds.Sample.Steps.Length)]).Select(step => step.Value)];
        double[] returns = [.. problem.Residuals(parameters, lambda: 1).Zip(values, (residual, value) => residual + value)];

        plan = plan with { Averaged = MostTelling(plan.Averaged.All, returns) };
        var regression = new FoldedRegression(RowsOf(plan, values, returns), folds);
        var present = Enumerable.Range(1, 1 + plan.Averaged.Count).ToList();
        var firstMean = 1 + present.Count + plan.Counters;
        var halfLives = plan.Spec.HalfLives;
        IEnumerable<int> MeansOf(double halfLife) =>
            Enumerable.Range(firstMean + (halfLives.IndexOf(halfLife) * plan.MeansPerHalfLife), plan.MeansPerHalfLife);
        (double[] Set, FoldedRegression.Fit Fit) Try(double[] set) =>
            (set, regression.On([.. Enumerable.Range(1, firstMean - 1), .. set.SelectMany(MeansOf)]));

        var without = regression.On(present);
        var best = InParallel.Map(Candidates(plan), Try).MinBy(tried => tried.Fit.Loss * (1 + (Price * tried.Set.Length)));
        var (gain, standardError) = regression.Errors(best.Fit).GainOver(regression.Errors(without));
        var removed = without.Loss - best.Fit.Loss;
        return new(MemorySpec.Of(best.Set), removed / without.Loss, removed, gain / standardError);
    }

    /// <summary>
    /// Events have only two means for each half-life, and too much noise to tell what one fewer would lose. Other rows do without the
    /// longest half-life: its many means hardly move, so flexible features would use them to learn each episode by heart.
    /// </summary>
    private static IEnumerable<double[]> Candidates(MemoryPlan plan)
    {
        double[] halfLives = [.. plan.Spec.HalfLives];
        if (plan.Rewards != PastRewards.Events)
        {
            return Sets(halfLives.Length > 2 ? halfLives[..^1] : halfLives, MostHalfLives);
        }

        return Sets(halfLives, MostHalfLives).GroupBy(set => set.Length).MaxBy(sets => sets.Key)!;
    }

    /// <summary>Every set of up to this many of the ascending half-lives that are far enough apart.</summary>
    private static IEnumerable<double[]> Sets(double[] halfLives, int most) =>
        from first in most > 0 ? halfLives : []
        from rest in Sets(Array.FindAll(halfLives, later => later >= Apart * first), most - 1).Prepend([])
        select (double[])[first, .. rest];

    /// <summary>A few columns of a wide state do for the search: those that go most closely with the returns.</summary>
    private int[] MostTelling(int[] cells, double[] returns)
    {
        var steps = folds.Sample.Steps;
        double Closeness(int cell) => Math.Abs(Correlation.Pearson(steps.Select(step => step.State.NumberCells[cell]), returns));
        return cells.Length <= MostColumns ? cells : [.. cells.OrderByDescending(Closeness).Take(MostColumns).Order()];
    }

    /// <summary>For each transition: 1, its value, its averaged numbers, what memory adds, and its return.</summary>
    private double[][] RowsOf(MemoryPlan plan, double[] values, double[] returns)
    {
        var memory = new EpisodeMemory(plan);
        var past = memory.Initial;
        var rows = new double[values.Length][];
        foreach (var (t, step) in folds.Sample.Steps.Index())
        {
            var numbers = step.State.NumberCells;
            var remembered = memory.Extended(past, step.State).NumberCells.AsSpan(plan.Width);
            double[] present = [.. plan.Averaged.All.Select(cell => numbers[cell])];
            rows[t] = [1, values[t], .. present, .. remembered, returns[t]];
            past = step.EndsEpisode ? memory.Initial : memory.After(past, numbers, step.Reward);
        }

        return rows;
    }
}
