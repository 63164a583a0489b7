using MathNet.Numerics.Distributions;

namespace Ktd.Functional;

/// <summary>The evidence of a sparse fit: the model's own sums over all its logs, to be solved again under a weak prior.</summary>
/// <param name="Basis">The model's features.</param>
/// <param name="Sums">The model's sums.</param>
/// <param name="Level">The mean of the weak prior: the mean return.</param>
/// <param name="ReturnVariance">Its variance: that of the returns, which bounds that of the values.</param>
internal sealed record SparseEvidence(Basis Basis, SparseSums Sums, double Level, double ReturnVariance)
    : IntervalEvidence(Basis, Sums.Draws.Weight, Sums.Draws.GroupSquares)
{
    /// <summary>The evidence of a fit, given the sample of the logs that it has just added to any earlier ones.</summary>
    public static SparseEvidence Of(Basis basis, SparseSums sums, Sample sample, SparseEvidence? earlier)
    {
        var added = new SparseEvidence(basis, sums, sample.MeanReturn, sample.ReturnVariance);
        return earlier?.Blend(added, 1 - (earlier.Weight / added.Weight), sums) ?? added;
    }

    public override IntervalEvidence Add(IntervalEvidence other)
    {
        var theirs = (SparseEvidence)other;
        return Blend(theirs, theirs.Weight / (Weight + theirs.Weight), Sums.Plus(theirs.Sums));
    }

    public override IntervalEvidence On(Basis basis) =>
        basis == Basis ? this : new(basis, Sums.Renumbered(Basis.PlacesIn(basis), (int)basis.Size), Level, ReturnVariance);

    public override bool IsUntouched(int parameter) => Sums.Equations.Matrix.ColumnsOf(parameter).IsEmpty;

    public override IIntervals Solve() => new SparseIntervals(this);

    private SparseEvidence Blend(SparseEvidence other, double share, SparseSums total)
    {
        var gap = other.Level - Level;
        var variance = ReturnVariance + (share * (other.ReturnVariance - ReturnVariance)) + (share * (1 - share) * gap * gap);
        return new(Basis, total, Level + (share * gap), variance);
    }
}

/// <summary>
/// Solved <see cref="SparseEvidence"/>. Each draw of the equations' error, with a draw of the prior's, is solved into a draw of the
/// error in θ. Their mean square at a state estimates the sandwich variance there, and Student's t allows for how few they are.
/// </summary>
internal sealed class SparseIntervals : IIntervals
{
    /// <summary>A random right-hand side gives each direction a thousandth of its length or more, and each needs two digits.</summary>
    private const double DrawTolerance = 1e-5;

    private readonly SparseEvidence evidence;
    private readonly Features<(Observation, string)> features;
    private readonly double[] parameters;
    private readonly double[][] errors;
    private readonly double quantile;

    public SparseIntervals(SparseEvidence evidence)
    {
        this.evidence = evidence;
        features = evidence.Basis.OverPairs(evidence.Basis.ToFeatures());
        var (equations, draws, _) = evidence.Sums;

        // The weight of one typical transition caps the ridge, and rounding in the sums sets its floor.
        var diagonal = Enumerable.Range(0, equations.Size).Select(equations.Matrix.Diagonal);
        var typicalWeight = draws.Unit * draws.Unit / draws.Noise;
        var ridge = Math.Max(Math.Min(draws.Noise / evidence.ReturnVariance, typicalWeight), 1e-11 * diagonal.Max());
        var solver = new SparseSolver(equations.Matrix, ridge);

        double[] Solve(int number) =>
            number < 0 ? solver.Solve(equations.RewardsAt(evidence.Level), tolerance: 1e-9) : ErrorOf(solver, number, ridge);

        double[][] solved = [.. InParallel.Map(Enumerable.Range(-1, draws.Count + 1), Solve)];
        parameters = solved[0];
        errors = solved[1..];
        var freedom = 1 / ((1.0 / draws.Count) + (1 / Math.Max(evidence.EffectiveGroups - 1, 1)));
        quantile = StudentT.InvCDF(0, 1, Math.Max(freedom, 1), 0.975);
    }

    public Interval Around(double value, Observation state, string action)
    {
        var buffer = features.Buffers.Take();
        var vector = buffer.Load((state, action));
        var centre = evidence.Level + vector.Dot(parameters);
        var squares = 0.0;
        foreach (var draw in errors)
        {
            squares += Math.Pow(vector.Dot(draw), 2);
        }

        features.Buffers.Return(buffer);
        var ofUnseen = evidence.Basis.Unknown(state).Any() ? evidence.ReturnVariance : 0;
        var error = Require.Finite(Math.Sqrt((squares / errors.Length) + ofUnseen), "standard error");
        return new(error, Math.Min(centre - (quantile * error), value), Math.Max(centre + (quantile * error), value));
    }

    public bool IsUntried(Observation state, string action) => evidence.IsUntried(features, (state, action));

    private double[] ErrorOf(SparseSolver solver, int number, double ridge)
    {
        var draw = evidence.Sums.Draws.Draw(number);
        var deviation = Math.Sqrt(evidence.ReturnVariance);
        var random = RandomSource.FromSeed(number);
        var matrix = evidence.Sums.Equations.Matrix;
        var tolerance = DrawTolerance;
        for (var j = 0; j < draw.Length; j++)
        {
            (var sign, random) = random.NextInt(2);
            draw[j] += (sign == 0 ? ridge : -ridge) * deviation;

            // The prior of a feature with no data can dwarf the other errors, which then need more digits.
            tolerance = matrix.ColumnsOf(j).IsEmpty ? DrawTolerance / 10 : tolerance;
        }

        return solver.Solve(draw, tolerance);
    }
}
