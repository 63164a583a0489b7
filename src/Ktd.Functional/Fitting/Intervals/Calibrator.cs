namespace Ktd.Functional;

/// <summary>Makes the <see cref="Calibration"/> of one sample.</summary>
internal sealed class Calibrator
{
    /// <summary>
    /// How many groups' worth of the pooled residual variance each direction gets beside its own. One makes up for what the
    /// fit absorbs; the other for a rare state whose few returns happen to agree.
    /// </summary>
    private const double BorrowedGroups = 2;

    private readonly Basis basis;
    private readonly Sample sample;
    private readonly double lambda;
    private readonly Rows[] groups;
    private readonly double[] weights;
    private readonly LinearProblem problem;
    private readonly FeatureBuffer<(Observation, string)> buffer;
    private readonly int size;

    // For each feature: Σw·φ², Σw·φ⁴, and the sum over the groups of the square of their Σw·φ².
    private readonly double[] squares;
    private readonly double[] fourths;
    private readonly double[] clumps;

    private Calibrator(Basis basis, Sample sample, double lambda, double eta, Calibration? earlier)
    {
        (this.basis, this.sample, this.lambda, problem) = (basis, sample, lambda, new(basis, sample, earlier?.Prior.Level ?? sample.Level));
        (buffer, size) = (new(problem.Features), problem.Features.ParameterCount);
        weights = [.. Enumerable.Range(1, sample.Steps.Length).Select(t => Math.Pow(1 + eta, t - sample.Steps.Length))];
        (squares, fourths, clumps) = (new double[size], new double[size], new double[size]);

        // A block must outlast the overlap of the λ-returns, and a short log that follows others need not be cut at all.
        var longest = Math.Max(5 / (1 - (sample.Discount * lambda)), Math.Max(sample.BlockLength, (earlier?.Weight ?? 0) / 30));
        groups = sample.Split((int)Math.Min(longest, sample.Steps.Length));
        CountVisits();
    }

    /// <param name="basis">The reference's features.</param>
    /// <param name="sample">The transitions, each with its next action if there are actions.</param>
    /// <param name="lambda">The reference's λ.</param>
    /// <param name="eta">The rate at which the model forgets.</param>
    /// <param name="isScaled">Whether the features are centred and scaled well enough for a prior on them to mean anything.</param>
    /// <param name="earlier">The calibration of the logs before, which steadies the residuals of a short one.</param>
    public static Calibration Calibrate(Basis basis, Sample sample, double lambda, double eta, bool isScaled, Calibration? earlier)
    {
        // Older transitions weigh less than e⁻¹².
        var remembered = (int)Math.Clamp(12 / Math.Log(1 + eta), 1, sample.Steps.Length);
        sample = remembered < sample.Steps.Length ? sample.Of([new(sample.Steps.Length - remembered, sample.Steps.Length)]) : sample;
        var calibration = new Calibrator(basis, sample, lambda, eta, earlier).Run(isScaled, earlier);
        return earlier?.Add(calibration) ?? calibration;
    }

    private Calibration Run(bool isScaled, Calibration? earlier)
    {
        var (total, sums) = (weights.Sum(), problem.Sum([new(0, weights.Length)], lambda, weights));
        var pooled = earlier?.Sums.Copy() ?? sums;
        if (earlier is not null)
        {
            pooled.Add(sums, 1);
        }

        double Shrinkage(double ratio) => Math.Max(Math.Min(ratio, 1) * (isScaled ? 1 : 1e-6), 1e-12 * total);
        var level = earlier?.Prior.Level ?? sample.Level;
        var spread = Math.Max(sample.Spread + Math.Pow(sample.Level - level, 2), earlier?.Prior.Spread ?? 0);
        double[] scales = [.. squares.Zip(fourths, (square, fourth) => fourth > 1e-250 ? Math.Clamp(fourth / square, isScaled ? 1 : 0, 1e100) : 1)];
        var prior = new ReferencePrior(level, spread, Shrinkage(1e-3), scales);

        // The parameters absorb some of the residuals; where they absorb all, the spread of the returns is left.
        var freedom = Math.Max(total - (squares.Count(sum => sum > 0) * total / (total + (earlier?.Weight ?? 0))), 0);
        double Noise(double[] residuals) => (residuals.Zip(weights, (e, w) => w * e * e).Sum() + spread) / (freedom + 1);
        double[] Residuals() => problem.Residuals([.. Calibration.Solve(pooled, prior, _ => []).Select(row => row[0])], lambda);

        prior = prior with { Shrinkage = Shrinkage(Noise(Residuals()) / spread) };
        var residuals = Residuals();
        var groupSquares = groups.Sum(group => Math.Pow(group.Steps.Sum(t => weights[t]), 2));
        return new(
            basis, prior, sums, problem.Ends([new(0, weights.Length)], lambda, weights), Scatter(residuals, Noise(residuals)), total, groupSquares);
    }

    private FeatureVector At(int t) => buffer.Load((sample.Steps[t].State, sample.Steps[t].Action));

    private void CountVisits()
    {
        var (inGroup, lastGroup) = (new double[size], new int[size]);
        foreach (var (index, group) in groups.Index())
        {
            for (var t = group.Start; t < group.End; t++)
            {
                var features = At(t);
                for (var k = 0; k < features.Values.Length; k++)
                {
                    var (j, square) = (features.IndexOf(k), weights[t] * features.Values[k] * features.Values[k]);
                    var before = lastGroup[j] == index ? inGroup[j] : 0;
                    (inGroup[j], lastGroup[j]) = (before + square, index);
                    clumps[j] += square * ((2 * before) + square);
                    squares[j] += square;
                    fourths[j] += square * features.Values[k] * features.Values[k];
                }
            }
        }
    }

    /// <summary>
    /// Σ g·gᵀ over the groups, with g = Σw·e·φ, and then a share of the pooled variance for each transition that few others are
    /// like.
    /// </summary>
    private SumMatrix Scatter(double[] residuals, double noise)
    {
        var products = new OuterProducts(size, isSymmetric: true);
        var row = new SumRow(size, isSparse: problem.Features.Width * 8 <= size);
        foreach (var group in groups)
        {
            for (var t = group.Start; t < group.End; t++)
            {
                row.Add(At(t), weights[t] * residuals[t]);
            }

            products.AddSquare(row, 1);
            row.Clear();
        }

        // Correlation within groups makes each transition count for less.
        var own = products.Peek()!;
        var inflated = Enumerable.Range(0, size).Where(j => squares[j] > 1e-200).Select(j => own[j][j] / squares[j]).DefaultIfEmpty().Average();

        // A variance needs (κ − 1)/2 times as many draws at kurtosis κ as it does for a Gaussian, so rare jumps call for more borrowing.
        var borrowedSteps = Math.Clamp((1 + residuals.Average(residual => Math.Pow(residual * residual / noise, 2))) / 2, BorrowedGroups, 50);
        var inverses = Array.ConvertAll(squares, sum => sum > 1e-100 ? 1 / sum : 0);
        double[] shares = [.. clumps.Zip(inverses, (clump, inverse) => clump * inverse * inverse)];
        for (var t = 0; t < weights.Length; t++)
        {
            var features = At(t);
            var (ofStep, ofGroup) = Leverage(features, inverses, shares);
            row.Add(features, weights[t]);
            products.AddSquare(row, Math.Max(noise, inflated) * Math.Min(Math.Max(borrowedSteps * ofStep, BorrowedGroups * ofGroup), 1));
            row.Clear();
        }

        return products.Freeze()!;
    }

    /// <summary>How much the fit at a state rests on one transition, and on one group. For a table, one over their number.</summary>
    private static (double OfStep, double OfGroup) Leverage(FeatureVector features, double[] inverseSquares, double[] groupShares)
    {
        var (ofStep, ofGroup) = (1e-300, 0.0);
        for (var k = 0; k < features.Values.Length; k++)
        {
            var j = features.IndexOf(k);
            var part = features.Values[k] * features.Values[k] * inverseSquares[j];
            (ofStep, ofGroup) = (ofStep + part, ofGroup + (part * groupShares[j]));
        }

        return (ofStep, ofGroup / ofStep);
    }
}
