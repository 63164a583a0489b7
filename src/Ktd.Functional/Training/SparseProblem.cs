namespace Ktd.Functional;

/// <summary>LSTD(λ) on a sample, as a <see cref="LinearProblem"/> is, but summed and solved by its non-zeros.</summary>
internal sealed class SparseProblem
{
    /// <summary>A held-out error is the same to many digits long before the equations are solved exactly.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>The search keeps several matrices, and may solve each many times. With this many terms, one takes 60 MB.</summary>
    private const double MostTerms = 5e6;

    private readonly Sample sample;

    public SparseProblem(Basis basis, Sample sample)
    {
        this.sample = sample;
        Rows = new((int)basis.Size, sample.Discount, sample.NoiseVariance, sample.Steps.Length);
        var reader = new SparseRowReader(basis, sample.Discount, sample.NoiseVariance);
        foreach (ref readonly var step in sample.Steps.AsSpan())
        {
            reader.Add(step, Rows);
        }
    }

    public SparseRows Rows { get; }

    /// <summary>Whether this is the only way to solve for the basis, or the faster one.</summary>
    public static bool Suits(Basis basis, Sample sample, double lambda)
    {
        if (!basis.IsSparse || basis.Size > LinearProblem.MaxParameters)
        {
            return basis.IsSparse;
        }

        // Features that overlap take many more iterations than a table.
        var smallest = basis.Spec == FeatureSpec.Tabular ? 150 : 500;
        return basis.Size >= smallest && Terms(basis, sample, lambda) <= MostTerms;
    }

    /// <summary>Whether a log this long can be summed at this λ. Between 0 and 1, a trace links all the states in its reach.</summary>
    public static bool Affords(Basis basis, Sample sample, double lambda, long steps) =>
        basis.Size <= LinearProblem.MaxParameters || Terms(basis, sample, lambda) * steps / sample.Steps.Length <= MostTerms;

    /// <summary>The equations of these parts, each of which ends its episode, for values measured from a level.</summary>
    public SparseEquations Sum(IEnumerable<Rows> parts, double lambda, double level)
    {
        var accumulator = new SparseAccumulator(Rows, lambda, level);
        foreach (var (start, end) in parts)
        {
            accumulator.Add(start, end);
        }

        return accumulator.Build();
    }

    /// <summary>θ, under a ridge of this many typical transitions. Null if the solve does not converge.</summary>
    public double[]? Solve(SparseEquations equations, double ridge, double tolerance = Tolerance, double[]? guess = null) =>
        new SparseSolver(equations.Matrix, ridge * sample.MeanPrecision).TrySolve(equations.Rewards, tolerance, guess);

    /// <summary>φᵀθ of each transition of the parts.</summary>
    public IEnumerable<(int Step, double Value)> Values(double[] parameters, IEnumerable<Rows> parts)
    {
        foreach (var (start, end) in parts)
        {
            for (var t = start; t < end; t++)
            {
                yield return (t, Rows.Features(t).Dot(parameters));
            }
        }
    }

    /// <summary>About how many terms the sample's equations have.</summary>
    private static double Terms(Basis basis, Sample sample, double lambda)
    {
        var width = basis.ToFeatures().Width;
        var fading = 40 / Math.Max(1 - (sample.TypicalDiscount() * lambda), 1e-9);
        var reach = lambda is 0 or 1 ? 1 : Math.Min(fading, basis.Size / width);
        return (double)width * width * sample.Episodes.Sum(episode => episode.Count * (1 + Math.Min(episode.Count / 2.0, reach)));
    }
}
