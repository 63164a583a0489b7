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

    public HeldOutReturns(Sample sample, double level, bool isSeries, long seed)
    {
        (Sample, Level, IsSeries) = (sample, level, isSeries);
        var random = RandomSource.FromSeed(seed).Fork(-1);
        folds = isSeries
            ? [.. sample.Blocks(SeriesBlocks).Select(block => new[] { block })]
            : [.. sample.Groups.OrderBy(group => random.Fork(group.Start).NextDouble().Value).Index()
                .GroupBy(entry => entry.Index % Folds, entry => entry.Item).Select(fold => fold.OrderBy(group => group.Start).ToArray())];
        GroupOf = [.. sample.Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Count))];
        Targets = [.. sample.Returns.Zip(sample.Tails, (observed, tail) => observed + (tail * sample.Level))];
    }

    public Sample Sample { get; }

    /// <summary>The prior mean.</summary>
    public double Level { get; }

    public bool IsSeries { get; }

    public int[] GroupOf { get; }

    /// <summary>The returns, with the parts that were cut off filled in.</summary>
    public double[] Targets { get; }

    public int FoldLength => Sample.Steps.Length / folds.Length;

    private IEnumerable<int> Scored => Enumerable.Range(0, folds.Length).Skip(IsSeries ? FirstScoredBlock : 0);

    /// <summary>The root mean square of a trial's held-out errors.</summary>
    public double ErrorOf(Trial trial) => Math.Sqrt(trial.Loss / Scored.Sum(fold => folds[fold].Sum(part => part.Count)));

    /// <summary>
    /// Fills in the cut-off parts from a flexible fit to each fold alone. Its errors are then independent of those of the
    /// fits that the fold judges, and favour none of them.
    /// </summary>
    public void CompleteReturns(Basis pilot)
    {
        var problem = new LinearProblem(pilot, Sample, Sample.Level);
        var reach = 10 * Math.Sqrt(Sample.Spread);
        foreach (var fold in folds)
        {
            if (LstdSolver.Parameters(problem.Sum(fold, lambda: 0.5), priorVariance: 10) is not { } parameters)
            {
                continue;
            }

            foreach (var t in fold.SelectMany(part => Enumerable.Range(part.Start, part.Count)).Where(t => Sample.Tails[t] > 0))
            {
                Targets[t] += Sample.Tails[t] * Math.Clamp(problem.Features.Evaluate(parameters, (Sample.Steps[Sample.Cuts[t]].NextState, null!)), -reach, reach);
            }
        }
    }

    /// <summary>Sums each fold once, and gives the function that tries a ridge on those sums.</summary>
    public Func<double, Trial> Prepare(Basis basis, int minCount, double lambda)
    {
        var problem = new LinearProblem(basis, Sample, Level);
        SumMatrix[] sums = [.. InParallel.Map(folds, fold => problem.Sum(fold, lambda))];
        var training = Scored.ToDictionary(fold => fold, fold =>
        {
            var total = new SumMatrix(sums[0].Size, isSymmetric: false);
            Array.ForEach(IsSeries ? sums[..fold] : [.. sums[..fold], .. sums[(fold + 1)..]], part => total.Add(part, 1));
            return total;
        });
        return ridge => new(basis, minCount, lambda, ridge, Errors(problem, Scored.Select(fold => (training[fold], folds[fold])), ridge));
    }

    /// <summary>Each group's squared error, when the sums of each round predict its parts.</summary>
    public double[] Errors(LinearProblem problem, IEnumerable<(SumMatrix Training, Rows[] Parts)> rounds, double ridge)
    {
        var errors = new double[Sample.Groups.Length];
        foreach (var own in InParallel.Map(rounds, round =>
        {
            var own = new double[errors.Length];
            if (LstdSolver.Parameters(round.Training, 1 / ridge) is { } parameters)
            {
                problem.AddErrors(parameters, round.Parts, Targets, GroupOf, own);
            }
            else
            {
                own[0] = double.PositiveInfinity;
            }

            return own;
        }))
        {
            Elimination.AddMultiple(own, 1, errors);
        }

        return errors;
    }
}
