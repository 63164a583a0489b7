namespace Ktd.Functional;

/// <summary>Selects terms on the transitions of a sample. The result depends on nothing else, not even on a seed.</summary>
internal sealed class TermSelector
{
    /// <summary>Where records are cut off, targets and terms are made from each other at most this many times.</summary>
    private const int MostCompletions = 3;

    private readonly Basis columns;
    private readonly Sample sample;
    private readonly Design design;

    // The transition in each row of the design.
    private readonly int[] order;

    /// <param name="columns">See <see cref="TermFamily.Columns"/>.</param>
    /// <param name="sample">The transitions.</param>
    public TermSelector(Basis columns, Sample sample)
    {
        this.columns = columns;

        // The terms must not depend on the noise variance, which the search has yet to choose.
        var precision = sample.Steps.Average(step => 1 / step.NoiseVariance);
        this.sample = sample.WithNoise(1 / precision ?? 1);

        // Neighbours are joined into clusters, and in a sorted log they would be alike.
        var random = RandomSource.FromSeed(0);
        Rows[] shuffled = [.. IndependentParts(sample).OrderBy(part => random.Fork(part.Start).NextDouble().Value)];
        order = [.. shuffled.SelectMany(part => part.Steps)];
        var groups = new Rows[shuffled.Length];
        for (var i = 0; i < groups.Length; i++)
        {
            var start = i == 0 ? 0 : groups[i - 1].End;
            groups[i] = new(start, start + shuffled[i].Count);
        }

        design = Designs.Of(columns, Array.ConvertAll(order, t => sample.Steps[t].State), ByRow(this.sample.Weights), groups);
    }

    /// <summary>The terms that predict the returns. What was cut off a record is valued by the terms so far.</summary>
    public Result OnReturns()
    {
        var returns = ByRow([.. sample.Returns.Zip(sample.Tails, (observed, tail) => observed + (tail * sample.MeanReturn))]);
        var score = LinearScore.Of(design, returns);
        var stepwise = new Stepwise(design, score);
        var fit = TermFit.Of(stepwise.Select(returns));
        for (var round = 0; round < MostCompletions && Math.Pow(sample.TailShare, round + 1) > 0.05; round++)
        {
            fit = TermFit.Of(stepwise.Select(LambdaReturns(fit.Terms, lambda: 1), fit.Terms.Terms.All));
        }

        return new(TermEffects.Measured(fit, columns, sample), score);
    }

    /// <summary>Goes on from the terms of the returns, with λ-returns that follow this many steps on average.</summary>
    public Result LookingAhead(int steps, Result start)
    {
        var targets = LambdaReturns(start.Terms, 1 - (1.0 / steps));
        var fit = TermFit.Of(new Stepwise(design, start.Score).Select(targets, start.Terms.Terms.All));
        return start with { Terms = TermEffects.Measured(fit, columns, sample) };
    }

    /// <summary>The terms that predict any number of each transition, such as another model's error.</summary>
    public TermFit On(double[] targets)
    {
        var byRow = ByRow(targets);
        return TermFit.Of(new Stepwise(design, LinearScore.Of(design, byRow)).Select(byRow));
    }

    /// <summary>Any terms, starting with the constant, with their scales on this sample.</summary>
    public TermSet Scaled(Term[] terms, Items<double> score)
    {
        var scored = design.WithScore(score.All);
        return new(terms, Array.ConvertAll(terms, scored.ScaleOf), score);
    }

    /// <summary>The sample's groups, or shorter blocks where those are already blocks and the returns fade soon enough.</summary>
    private static Rows[] IndependentParts(Sample sample)
    {
        var horizon = 1 / (1 - sample.TypicalDiscount());
        var length = Math.Min(Math.Max(10 * horizon, sample.Steps.Length / 100), sample.BlockLength);
        return sample.Groups.Length > sample.Episodes.Length ? sample.Split((int)length) : sample.Groups;
    }

    private double[] ByRow(double[] byTransition) => Array.ConvertAll(order, t => byTransition[t]);

    private double[] LambdaReturns(TermSet terms, double lambda)
    {
        var coefficients = TermFit.Of(columns, terms, sample, lambda).Coefficients.All;
        var problem = new LinearProblem(columns with { Terms = terms }, sample, level: 0);
        var returns = problem.Residuals(coefficients, lambda);
        foreach (var (t, value) in problem.Values(coefficients, [new(0, returns.Length)]))
        {
            returns[t] += value;
        }

        return ByRow(returns);
    }

    /// <summary>The terms, and the score that they could read.</summary>
    public sealed record Result(TermSet Terms, LinearScore Score);
}
