namespace Ktd.Functional;

/// <summary>LSTD(λ) with one basis and ridge, and the squared error of each group's held-out returns under it.</summary>
internal sealed record Trial(Basis Basis, int MinCount, double Lambda, double Ridge, double[] Errors)
{
    public double Loss { get; } = Errors.Sum() is var sum && double.IsFinite(sum) ? sum : double.PositiveInfinity;

    /// <summary>How much less this trial's loss is than the other's, with the standard error of that from the paired groups.</summary>
    public (double Gain, double StandardError) Over(Trial other)
    {
        double[] gains = [.. other.Errors.Zip(Errors, (theirs, mine) => theirs - mine).Where(gain => gain != 0)];
        var mean = gains.DefaultIfEmpty().Average();
        return (other.Loss - Loss, Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)) * gains.Length / Math.Max(gains.Length - 1, 1)));
    }
}

/// <summary>The sums to fit, the level that they are measured from, and the transitions to predict.</summary>
internal sealed record Round(SumMatrix Training, double Level, Rows[] Test);

/// <summary>
/// Scores settings by how well they predict the returns of held-out episodes, or of the future of a series. A return is
/// the value plus noise, so the settings that predict returns best also come nearest to the values.
/// </summary>
internal sealed class HeldOutReturns
{
    private const int Folds = 5;
    private const int SeriesBlocks = 8;
    private const int FirstScoredBlock = 3;

    private readonly Rows[][] folds;
    private readonly int[] groupOf;

    // The returns, with the parts that were cut off filled in.
    private readonly double[] targets;

    // The prior mean of each round. Taken from all the folds, it would leak, and favour whatever shrinks most.
    private readonly double[] levels;

    public HeldOutReturns(Sample sample, double? priorMean, bool isSeries, long seed)
    {
        (Sample, Level, IsSeries) = (sample, priorMean ?? sample.Level, isSeries);
        var random = RandomSource.FromSeed(seed).Fork(-1);
        folds = isSeries
            ? [.. sample.Blocks(SeriesBlocks).Select(block => new[] { block })]
            : [.. sample.Groups.OrderBy(group => random.Fork(group.Start).NextDouble().Value).Index()
                .GroupBy(entry => entry.Index % Folds, entry => entry.Item).Select(fold => fold.OrderBy(group => group.Start).ToArray())];
        levels = [.. folds.Select((_, fold) => priorMean ?? sample.LevelOf(TrainingFor(fold).SelectMany(other => folds[other])))];
        groupOf = [.. sample.Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Count))];
        targets = [.. sample.Returns.Zip(sample.Tails, (observed, tail) => observed + (tail * sample.Level))];
    }

    public Sample Sample { get; }

    /// <summary>The prior mean.</summary>
    public double Level { get; }

    public bool IsSeries { get; }

    public int FoldLength => Sample.Steps.Length / folds.Length;

    private IEnumerable<int> Scored => Enumerable.Range(0, folds.Length).Skip(IsSeries ? FirstScoredBlock : 0);

    /// <summary>The root mean square of a trial's held-out errors.</summary>
    public double ErrorOf(Trial trial) => Math.Sqrt(trial.Loss / Scored.Sum(fold => folds[fold].Sum(part => part.Count)));

    /// <summary>
    /// Fills in the cut-off parts from a flexible fit to each fold alone. Its errors are then independent of those of the
    /// fits that the fold judges, and favour none of them. A series is cut only at its end, which all of it fills in.
    /// </summary>
    public void CompleteReturns(Basis pilot)
    {
        var problem = new LinearProblem(pilot, Sample, Sample.Level);
        var reach = 10 * Math.Sqrt(Sample.Spread);

        // A table's equations are stable with hardly any ridge.
        var priorVariance = pilot.Spec == FeatureSpec.Tabular ? 1e4 : 10;
        foreach (var fold in IsSeries ? [Sample.Episodes] : folds)
        {
            if (Ridge.Solve(problem.Sum(fold, lambda: 0.5), 1 / priorVariance) is not { } parameters)
            {
                continue;
            }

            foreach (var t in fold.SelectMany(part => part.Steps).Where(t => Sample.Tails[t] > 0))
            {
                var beyond = problem.Features.Evaluate(parameters, (Sample.Steps[Sample.Cuts[t]].NextState, null!));
                targets[t] += Sample.Tails[t] * Math.Clamp(beyond, -reach, reach);
            }
        }
    }

    /// <summary>Sums each fold once, and gives the function that tries a ridge on those sums.</summary>
    public Func<double, Trial> Prepare(Basis basis, int minCount, double lambda)
    {
        var problem = new LinearProblem(basis, Sample, Level);
        var sums = InParallel.Map(folds, fold => (Matrix: problem.Sum(fold, lambda), Ends: problem.Ends(fold, lambda))).ToList();
        Round[] rounds = [.. Scored.Select(fold =>
        {
            var total = new SumMatrix(sums[0].Matrix.Size, isSymmetric: false);
            foreach (var other in TrainingFor(fold))
            {
                total.Add(sums[other].Matrix, 1);
                Elimination.AddMultiple(sums[other].Ends, Level - levels[fold], total[total.Size - 1]);
            }

            return new Round(total, levels[fold], folds[fold]);
        })];
        return ridge => new(basis, minCount, lambda, ridge, Errors(problem, rounds, ridge));
    }

    /// <summary>Each group's squared error, over all the rounds.</summary>
    public double[] Errors(LinearProblem problem, IEnumerable<Round> rounds, double ridge)
    {
        var total = new double[Sample.Groups.Length];
        foreach (var errors in InParallel.Map(rounds, round => Errors(problem, round, ridge)))
        {
            Elimination.AddMultiple(errors, 1, total);
        }

        return total;
    }

    private double[] Errors(LinearProblem problem, Round round, double ridge)
    {
        if (Ridge.Solve(round.Training, ridge) is not { } parameters)
        {
            return [double.PositiveInfinity];
        }

        var errors = new double[Sample.Groups.Length];
        foreach (var (t, value) in problem.Values(parameters, round.Test))
        {
            var error = targets[t] - round.Level - value;
            errors[groupOf[t]] += error * error;
        }

        return errors;
    }

    private IEnumerable<int> TrainingFor(int fold) => Enumerable.Range(0, IsSeries ? fold : folds.Length).Where(other => other != fold);
}
