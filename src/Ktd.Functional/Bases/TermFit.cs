namespace Ktd.Functional;

/// <summary>Terms with their coefficients: a function of the state.</summary>
internal sealed record TermFit(TermSet Terms, Items<double> Coefficients)
{
    public static TermFit Zero { get; } = new(TermSet.Constant, new[] { 0.0 });

    public static TermFit Of(Selected selected) => new(new(selected.Terms, selected.Scales, selected.Score), selected.Coefficients);

    /// <summary>LSTD(λ) on a sample, with hardly any ridge. If that is singular, it is the mean return.</summary>
    public static TermFit Of(Basis columns, TermSet terms, Sample sample, double lambda)
    {
        var problem = new LinearProblem(columns with { Terms = terms }, sample, sample.MeanReturn);
        var coefficients = problem.Solve(problem.Sum([new(0, sample.Steps.Length)], lambda), 0.01) ?? new double[terms.Terms.Count];
        coefficients[0] += sample.MeanReturn;
        return new(terms, coefficients);
    }

    public Func<Observation, double> ToFunction(Basis columns)
    {
        var features = Terms.ToFeatures(columns);
        return state => features.Evaluate(Coefficients.All, state);
    }
}
