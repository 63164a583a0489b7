namespace Ktd.Functional;

/// <summary>
/// Makes the <see cref="SandwichSums"/> of one sample. A transition's weight w is its copies, times its precision, times what is left of
/// it after forgetting. Copies are independent, so k of them add k times the variance of one, and not k² times.
/// </summary>
internal sealed class SandwichBuilder
{
    /// <summary>
    /// How many groups' worth of the pooled residual variance each direction gets beside its own. One makes up for what the
    /// fit absorbs; the other for a rare state whose few returns happen to agree.
    /// </summary>
    private const double BorrowedGroups = 2;

    private readonly Basis basis;
    private readonly Sample sample;
    private readonly double lambda;
    private readonly SandwichSums? earlier;
    private readonly double level;
    private readonly Rows[] groups;
    private readonly double[] remembered;
    private readonly double[] weights;
    private readonly LinearProblem problem;
    private readonly FeatureBuffer<(Observation, string)> buffer;
    private readonly int size;

    // For each feature: Σw·φ², Σw·φ⁴, and the sum over the groups of the square of their Σw·φ².
    private readonly double[] squares;
    private readonly double[] fourths;
    private readonly double[] clumps;

    /// <param name="basis">The features.</param>
    /// <param name="sample">The transitions, each with its next action if there are actions.</param>
    /// <param name="lambda">The estimator's λ.</param>
    /// <param name="eta">The rate at which the model forgets.</param>
    /// <param name="earlier">The sums of the logs before, which steady the residuals of a short one.</param>
    public SandwichBuilder(Basis basis, Sample sample, double lambda, double eta, SandwichSums? earlier)
    {
        this.basis = basis;
        this.sample = sample;
        this.lambda = lambda;
        this.earlier = earlier;
        var length = sample.Steps.Length;
        level = earlier?.Prior.Level ?? sample.MeanReturn;
        remembered = [.. Enumerable.Range(1, length).Select(t => Math.Pow(1 + eta, t - length))];
        weights = [.. remembered.Zip(sample.Weights, (share, weight) => share * weight)];
        problem = new(basis, sample, level, weights);
        buffer = new(problem.Features);
        size = problem.Features.ParameterCount;
        squares = new double[size];
        fourths = new double[size];
        clumps = new double[size];

        // A block must outlast the overlap of the λ-returns, and a short log that follows others need not be cut at all.
        var overlap = 5 / (1 - (sample.TypicalDiscount() * lambda));
        var longest = Math.Max(overlap, Math.Max(sample.BlockLength, EarlierWeight / 30));
        groups = sample.Split((int)Math.Min(longest, length));
        CountVisits();
    }

    private double EarlierWeight => earlier?.Weight ?? 0;

    private Rows Whole => new(0, weights.Length);

    /// <summary>The sums of this sample alone.</summary>
    /// <param name="isScaled">Whether the features are centred and scaled well enough for a prior on them to mean anything.</param>
    /// <param name="growth">How many times as long as the sample the log is, if its scatter will be scaled up to that.</param>
    public SandwichSums Build(bool isScaled, double growth = 1)
    {
        var sums = problem.Sum([Whole], lambda);
        var pooled = earlier?.Sums.Copy() ?? sums;
        if (earlier is not null)
        {
            pooled.Add(sums, 1);
        }

        var count = CountOf(Whole);
        var precision = sample.MeanPrecision;
        var returnVariance = Math.Max(sample.ReturnVariance + Math.Pow(sample.MeanReturn - level, 2), earlier?.Prior.ReturnVariance ?? 0);
        double Shrinkage(double ratio) => Math.Max(Math.Min(ratio, precision) * (isScaled ? 1 : 1e-6), 1e-12 * count * precision);
        double Scale(double square, double fourth) => fourth > 1e-250 ? Math.Clamp(fourth / square, isScaled ? 1 : 0, 1e100) : 1;
        var prior = new SandwichPrior(level, returnVariance, Shrinkage(1e-3 * precision), squares.Zip(fourths, Scale).ToArray());

        // The parameters absorb some of the residuals; where they absorb all, the variance of the returns is left.
        var freedom = Math.Max(count - (squares.Count(sum => sum > 0) * count / (count + EarlierWeight)), 0);
        double Noise(double[] residuals) =>
            (residuals.Zip(weights, (e, w) => w * e * e).Sum() + (returnVariance * precision)) / (freedom + 1);
        double[] Parameters() => Array.ConvertAll(prior.Solve(pooled, _ => []), row => row[0]);

        prior = prior with { Shrinkage = Shrinkage(Noise(problem.Residuals(Parameters(), lambda)) / returnVariance) };
        var parameters = Parameters();
        var residuals = problem.Residuals(parameters, lambda);
        var donors = new DonorInfluence(problem.Features, parameters, level, sample, weights, lambda) { Growth = growth };
        var scatter = Scatter(residuals, Noise(residuals), donors);
        var groupSquares = groups.Sum(group => Math.Pow(CountOf(group), 2) / sample.CopiesOf(group));
        return new(basis, prior, sums, problem.Ends([Whole], lambda), scatter, count, groupSquares);
    }

    /// <summary>How much the fit at a state rests on one transition, and on one group. For a table, one over their number.</summary>
    private static (double OfStep, double OfGroup) Leverage(FeatureVector features, double[] inverseSquares, double[] groupShares)
    {
        var ofStep = 1e-300;
        var ofGroup = 0.0;
        for (var k = 0; k < features.Values.Length; k++)
        {
            var j = features.IndexOf(k);
            var part = features.Values[k] * features.Values[k] * inverseSquares[j];
            ofStep += part;
            ofGroup += part * groupShares[j];
        }

        return (ofStep, ofGroup / ofStep);
    }

    private double CountOf(Rows part) => part.Steps.Sum(t => remembered[t] * sample.Copies[t]);

    private double PrecisionAt(int t) => sample.Weights[t] / sample.Copies[t];

    private FeatureVector At(int t) => buffer.Load((sample.Steps[t].State, sample.Steps[t].Action));

    private void CountVisits()
    {
        var inGroup = new double[size];
        var lastGroup = new int[size];
        foreach (var (index, group) in groups.Index())
        {
            var copies = sample.CopiesOf(group);
            for (var t = group.Start; t < group.End; t++)
            {
                var features = At(t);
                for (var k = 0; k < features.Values.Length; k++)
                {
                    var (j, value) = (features.IndexOf(k), features.Values[k]);
                    var square = weights[t] * value * value;
                    var before = lastGroup[j] == index ? inGroup[j] : 0;
                    inGroup[j] = before + square;
                    lastGroup[j] = index;
                    clumps[j] += square * ((2 * before) + square) / copies;
                    squares[j] += square;
                    fourths[j] += square * value * value;
                }
            }
        }
    }

    /// <summary>Σ g·gᵀ over the groups, with g = Σw·e·φ, and the variance that is borrowed.</summary>
    private SumMatrix Scatter(double[] residuals, double noise, DonorInfluence donors)
    {
        var products = new OuterProducts(size, isSymmetric: true);
        var row = new SumRow(size, isSparse: problem.Features.Width * 8 <= size);
        foreach (var group in groups)
        {
            for (var t = group.Start; t < group.End; t++)
            {
                row.Add(At(t), weights[t] * residuals[t] / Math.Sqrt(sample.Copies[t]));
                donors.AddTo(row, t);
            }

            products.AddSquare(row, 1);
            row.Clear();
        }

        donors.AddUnseen(products, row);
        Borrow(products, row, residuals, noise);
        return products.Freeze()!;
    }

    /// <summary>Adds a share of the pooled variance for each transition that few others are like.</summary>
    private void Borrow(OuterProducts products, SumRow row, double[] residuals, double noise)
    {
        // Correlation within groups makes each transition count for less.
        var own = products.Peek()!;
        var visited = Enumerable.Range(0, size).Where(j => squares[j] > 1e-200);
        var pooled = Math.Max(noise, visited.Select(j => own[j][j] / squares[j]).DefaultIfEmpty().Average());

        // A variance needs (κ − 1)/2 times as many draws at kurtosis κ as it does for a Gaussian, so rare jumps call for more borrowing.
        var kurtosis = residuals.Select((e, t) => sample.Copies[t] * Math.Pow(PrecisionAt(t) * e * e / noise, 2)).Sum() / sample.Size;
        var borrowedSteps = Math.Clamp((1 + kurtosis) / 2, BorrowedGroups, 50);
        var inverses = Array.ConvertAll(squares, sum => sum > 1e-100 ? 1 / sum : 0);
        double[] shares = [.. clumps.Zip(inverses, (clump, inverse) => clump * inverse * inverse)];
        for (var t = 0; t < weights.Length; t++)
        {
            var features = At(t);
            var (ofStep, ofGroup) = Leverage(features, inverses, shares);
            var share = Math.Min(Math.Max(borrowedSteps * PrecisionAt(t) * ofStep, BorrowedGroups * ofGroup), 1);
            row.Add(features, remembered[t] * Math.Sqrt(sample.Weights[t]));
            products.AddSquare(row, pooled * share);
            row.Clear();
        }
    }
}
