namespace Ktd.Functional;

/// <summary>
/// A <see cref="CrossValidation"/> that solves sparse features by their non-zeros. A sample may be too thin to show what very many
/// parameters are worth: those are fitted to all of the logs but the part that is held out.
/// </summary>
/// <param name="validation">The folds and their targets, and the scores of all other features.</param>
/// <param name="logs">The whole of the logs.</param>
/// <param name="priorMean">The prior mean of the fit that will follow, which can then use the same sums.</param>
internal sealed class SparseValidation(CrossValidation validation, SparseLogs logs, double priorMean)
{
    /// <summary>With fewer transitions than this for each parameter, a fit to the sample is much worse than one to more.</summary>
    private const int EnoughVisits = 15;

    /// <summary>A solve on a whole log is slow, and this many digits tell its held-out error.</summary>
    private const double RoughTolerance = 1e-4;

    private readonly Folds folds = validation.Folds;
    private (Basis Basis, SparseProblem Problem)? latest;

    private Sample Sample => folds.Sample;

    /// <summary>Whether the features are fitted to the whole of the logs, since the sample is too thin for them.</summary>
    public bool NeedsWholeLog(Basis basis) =>
        logs.Steps > Sample.Steps.Length && basis.Size > Math.Max(Sample.Size / EnoughVisits, LinearProblem.MaxParameters);

    /// <summary>Sums each round once, and gives the function that scores a ridge on those sums.</summary>
    public Func<double, SquaredErrors> Prepare(Basis basis, double lambda)
    {
        if (!SparseProblem.Suits(basis, Sample, lambda))
        {
            return validation.Prepare(basis, lambda);
        }

        var problem = ProblemOf(basis);
        var rounds = Rounds(basis, lambda);
        return ridge => Errors(problem, rounds, ridge);
    }

    /// <summary>Sums each block once, and gives the function that scores a memory and a ridge by predicting each from its past.</summary>
    /// <param name="basis">The features.</param>
    /// <param name="lambda">λ.</param>
    /// <param name="blocks">The blocks, in order of time.</param>
    /// <param name="skipped">How many of the first predictions are not scored.</param>
    public Func<double, double, SquaredErrors> PrepareForward(Basis basis, double lambda, Rows[] blocks, int skipped)
    {
        var problem = ProblemOf(basis);
        SparseEquations[] sums = [.. InParallel.Map(blocks[..^1], block => problem.Sum([block], lambda, validation.Level))];
        IEnumerable<SparseRound> RoundsFor(double memory)
        {
            SparseEquations? past = null;
            for (var i = 0; i < sums.Length; i++)
            {
                past = past is null ? sums[i] : sums[i].Plus(past, Math.Exp(-blocks[i].Count / memory));
                yield return new(problem, past, [blocks[i + 1]], isRough: false);
            }
        }

        return (memory, ridge) => Errors(problem, RoundsFor(memory).Skip(skipped), ridge);
    }

    /// <summary>
    /// Fills in the cut-off parts of returns from a table that is too large for one fold to support. It is fitted to the other folds,
    /// which favours tables a little. A constant in its place would hide all that a table learns by bootstrapping.
    /// </summary>
    public void CompleteReturns(Basis table)
    {
        var rows = ProblemOf(table).Rows;
        var rounds = Rounds(table, lambda: 0);
        foreach (var (round, parameters) in rounds.Zip(InParallel.Map(rounds, round => round.Solve(ridge: 0.01))))
        {
            if (parameters is not null)
            {
                var rise = round.Level - Sample.MeanReturn;
                validation.CompleteReturns(round.Test, t => rise + rows.NextFeatures(t).Dot(parameters));
            }
        }
    }

    private SquaredErrors Errors(SparseProblem problem, IEnumerable<SparseRound> rounds, double ridge)
    {
        SquaredErrors Score(SparseRound round) =>
            validation.Score(round.Solve(ridge) is { } parameters ? problem.Values(parameters, round.Test) : null, round.Level);

        return validation.Total(InParallel.Map(rounds, Score));
    }

    private SparseProblem ProblemOf(Basis basis)
    {
        latest = latest?.Basis == basis ? latest : (basis, new(basis, Sample));
        return latest!.Value.Problem;
    }

    private SparseRound[] Rounds(Basis basis, double lambda)
    {
        var problem = ProblemOf(basis);
        if (!NeedsWholeLog(basis))
        {
            SparseEquations[] sums = [.. InParallel.Map(folds.Parts, fold => problem.Sum(fold, lambda, validation.Level))];
            SparseRound RoundFor(int fold)
            {
                var total = folds.TrainingFor(fold).Select(other => sums[other]).Aggregate((sum, next) => sum.Plus(next));
                return new(problem, total.At(validation.LevelOf(fold)), folds.Parts[fold], isRough: false);
            }

            return [.. InParallel.Map(folds.Scored, RoundFor)];
        }

        // Where the sample is a small part of the logs, all of it can be held out at once.
        var whole = logs.Of(basis, Sample.NoiseVariance).Sum(lambda, priorMean);
        var scored = folds.Scored.Select(fold => folds.Parts[fold]);
        var tests = logs.Steps >= 5L * Sample.Steps.Length ? [[.. scored.SelectMany(fold => fold)]] : scored;
        SparseEquations Without(Rows[] test) => whole.Plus(problem.Sum(test, lambda, priorMean), -1);
        return [.. tests.Select(test => new SparseRound(problem, Without(test), test, isRough: true))];
    }

    /// <summary>The equations to fit and the transitions to predict. Each solve starts from the one before.</summary>
    private sealed class SparseRound(SparseProblem problem, SparseEquations training, Rows[] test, bool isRough)
    {
        private double[]? last;

        public Rows[] Test => test;

        public double Level => training.Level;

        public double[]? Solve(double ridge) =>
            last = problem.Solve(training, ridge, isRough ? RoughTolerance : SparseProblem.Tolerance, guess: last);
    }
}
