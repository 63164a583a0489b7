namespace Ktd.Functional;

/// <summary>The sums to fit, the level that they are measured from, and the transitions to predict.</summary>
internal sealed record Round(SumMatrix Training, double Level, Rows[] Test);

/// <summary>One fold's <see cref="LinearProblem.Sum"/> and <see cref="LinearProblem.Ends"/>.</summary>
internal sealed record FoldSums(SumMatrix Matrix, double[] Ends)
{
    public static FoldSums[] Of(LinearProblem problem, Folds folds, double lambda) =>
        [.. InParallel.Map(folds.Parts, fold => new FoldSums(problem.Sum(fold, lambda), problem.Ends(fold, lambda)))];
}

/// <summary>φᵀθ of each transition of the parts.</summary>
internal delegate IEnumerable<(int Step, double Value)> ValuesOf(double[] parameters, IEnumerable<Rows> parts);

/// <summary>Scores LSTD(λ) by how well it predicts the returns of held-out episodes, or of the future of a series.</summary>
internal sealed class CrossValidation
{
    private readonly Folds folds;
    private readonly int[] groupOf;
    private readonly double[] groupCopies;

    // The returns, with the parts that were cut off filled in.
    private readonly double[] targets;

    // The prior mean of each round. Taken from all the folds, it would leak, and favour whatever shrinks most.
    private readonly double[] levels;

    private readonly Func<FeatureSpec, Sample, Basis> select;

    // Looked for once, when the first features are scored.
    private Lazy<FewStates?>? fewStates;

    /// <param name="folds">The folds.</param>
    /// <param name="priorMean">The prior mean, if one was given.</param>
    /// <param name="select">Selects features on some of the transitions.</param>
    public CrossValidation(Folds folds, double? priorMean, Func<FeatureSpec, Sample, Basis> select)
    {
        this.folds = folds;
        this.select = select;
        Level = priorMean ?? Sample.MeanReturn;
        double MeanReturnFor(int fold) => Sample.MeanReturnOf(folds.TrainingFor(fold).SelectMany(other => folds.Parts[other]));
        levels = [.. folds.Parts.Select((_, fold) => priorMean ?? MeanReturnFor(fold))];
        groupOf = [.. Sample.Groups.SelectMany((group, index) => Enumerable.Repeat(index, group.Count))];
        groupCopies = Array.ConvertAll(Sample.Groups, Sample.CopiesOf);
        targets = [.. Sample.Returns.Zip(Sample.Tails, (observed, tail) => observed + (tail * Sample.MeanReturn))];
    }

    public Folds Folds => folds;

    public Sample Sample => folds.Sample;

    /// <summary>The prior mean.</summary>
    public double Level { get; }

    public bool IsSeries => folds.IsSeries;

    /// <summary>The number of transitions in a fold.</summary>
    public double FoldSize => Math.Floor(Sample.Size / folds.Parts.Length);

    /// <summary>
    /// Fills in the cut-off parts from a flexible fit to each fold alone. Its errors are then independent of those of the
    /// fits that the fold judges, and favour none of them. A series is cut only at its end, which all of it fills in.
    /// </summary>
    public void CompleteReturns(Basis pilot)
    {
        var shared = new LinearProblem(pilot, Sample, Sample.MeanReturn);
        LinearProblem ProblemOf(Rows[] fold) =>
            pilot.Family.IsSelected && !IsSeries ? new(select(pilot.Spec, Sample.Of(fold)), Sample, Sample.MeanReturn) : shared;

        // A table's equations are stable with hardly any ridge.
        var ridge = pilot.Spec.IsTable ? 1e-4 : 0.1;
        foreach (var (fold, problem) in InParallel.Map(IsSeries ? [Sample.Episodes] : folds.Parts, fold => (fold, ProblemOf(fold))))
        {
            if (problem.Solve(problem.Sum(fold, lambda: 0.5), ridge) is { } parameters)
            {
                CompleteReturns(fold, problem.NextValues(parameters));
            }
        }
    }

    /// <summary>Fills in the cut-off parts of some returns, given the value after a transition, less the mean return.</summary>
    public void CompleteReturns(Rows[] parts, Func<int, double> valueAfter)
    {
        var reach = 10 * Math.Sqrt(Sample.ReturnVariance);
        foreach (var sameCut in parts.SelectMany(part => part.Steps).Where(t => Sample.Tails[t] > 0).GroupBy(t => Sample.Cuts[t]))
        {
            var beyond = Math.Clamp(valueAfter(sameCut.Key), -reach, reach);
            foreach (var t in sameCut)
            {
                targets[t] += Sample.Tails[t] * beyond;
            }
        }
    }

    /// <summary>The prior mean of the round that predicts a fold.</summary>
    public double LevelOf(int fold) => levels[fold];

    /// <summary>Sums each fold once, and gives the function that scores a ridge on those sums.</summary>
    public Func<double, SquaredErrors> Prepare(Basis basis, double lambda)
    {
        if (basis.Family.IsSelected)
        {
            return PrepareSelected(basis.Spec, lambda);
        }

        var problem = new LinearProblem(basis, Sample, Level);
        fewStates ??= new(FewStates.Of(basis.Schema, folds, Level));
        var few = basis.Actions.Count == 0 ? fewStates.Value : null;
        var (sums, values) = few?.Project(basis, lambda) ?? (FoldSums.Of(problem, folds, lambda), problem.Values);
        Round RoundFor(int fold)
        {
            var total = new SumMatrix(sums[0].Matrix.Size, isSymmetric: false);
            foreach (var other in folds.TrainingFor(fold))
            {
                total.Add(sums[other].Matrix, 1);
                Elimination.AddMultiple(sums[other].Ends, Level - levels[fold], total[total.Size - 1]);
            }

            return new(total, levels[fold], folds.Parts[fold]);
        }

        Round[] rounds = [.. folds.Scored.Select(RoundFor)];
        return ridge => Total(InParallel.Map(rounds, round => Errors(problem, values, round, ridge)));
    }

    /// <summary>The errors of all the rounds.</summary>
    public SquaredErrors Errors(LinearProblem problem, IEnumerable<Round> rounds, double ridge) =>
        Total(InParallel.Map(rounds, round => Errors(problem, problem.Values, round, ridge)));

    /// <summary>Each round has features of its own, selected without a look at the fold that it predicts.</summary>
    private Func<double, SquaredErrors> PrepareSelected(FeatureSpec spec, double lambda)
    {
        (LinearProblem Problem, Round Round) RoundFor((int Fold, Sample Seen) round)
        {
            var (fold, seen) = round;
            var problem = new LinearProblem(select(spec, seen), Sample, levels[fold]);
            var sums = problem.Sum(folds.TrainingFor(fold).SelectMany(other => folds.Parts[other]), lambda);
            return (problem, new(sums, levels[fold], folds.Parts[fold]));
        }

        var rounds = InParallel.Map(folds.Scored.Zip(folds.SelectionSamples), RoundFor).ToList();
        return ridge => Total(InParallel.Map(rounds, round => Errors(round.Problem, round.Problem.Values, round.Round, ridge)));
    }

    public SquaredErrors Total(IEnumerable<SquaredErrors> rounds)
    {
        var total = new SquaredErrors(groupCopies);
        foreach (var errors in rounds)
        {
            total.Add(errors);
        }

        return total;
    }

    /// <summary>The errors of values that are measured from a level. Null stands for a fit that failed.</summary>
    public SquaredErrors Score(IEnumerable<(int Step, double Value)>? values, double level)
    {
        var errors = new SquaredErrors(groupCopies);
        if (values is null)
        {
            errors.AddFailure();
        }

        foreach (var (t, value) in values ?? [])
        {
            errors.Add(targets[t] - level - value, Sample.Weights[t] / Sample.MeanPrecision, groupOf[t]);
        }

        return errors;
    }

    private SquaredErrors Errors(LinearProblem problem, ValuesOf values, Round round, double ridge) =>
        Score(problem.Solve(round.Training, ridge) is { } parameters ? values(parameters, round.Test) : null, round.Level);
}
