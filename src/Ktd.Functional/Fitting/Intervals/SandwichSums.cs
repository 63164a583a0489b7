namespace Ktd.Functional;

/// <summary>What the estimator behind the intervals assumes before any data: θⱼ has mean 0 and variance ReturnVariance/Scalesⱼ.</summary>
/// <param name="Level">The value that θ = 0 stands for.</param>
/// <param name="ReturnVariance">The variance of the returns, which bounds that of the values.</param>
/// <param name="Shrinkage">The ridge on a feature of scale 1.</param>
/// <param name="Scales">The square of each feature where it matters: Σφ⁴/Σφ², which is 1 for an indicator.</param>
internal sealed record SandwichPrior(double Level, double ReturnVariance, double Shrinkage, Items<double> Scales)
{
    /// <summary>The prior of two logs, of which the other is this share.</summary>
    public SandwichPrior Blend(SandwichPrior other, double share)
    {
        double Between(double mine, double theirs) => mine + (share * (theirs - mine));
        var betweenLogs = share * (1 - share) * Math.Pow(other.Level - Level, 2);
        return new(
            Between(Level, other.Level),
            Between(ReturnVariance, other.ReturnVariance) + betweenLogs,
            Between(Shrinkage, other.Shrinkage),
            Scales.All.Zip(other.Scales.All, Between).ToArray());
    }

    /// <summary>The rows of A⁻¹·[b | B] under this prior's ridge, given each row of B.</summary>
    public double[][] Solve(SumMatrix sums, Func<int, double[]> extraColumns) =>
        Ridge.Solve(sums, feature => Shrinkage * Scales[feature], extraColumns)
            ?? throw Fail.NonFinite($"The equations behind the intervals are singular. Try other features, or a discount below 1.");
}

/// <summary>
/// The sums of LSTD(λ) on somewhat richer features than the model's, and of its sandwich covariance. That estimator shares neither
/// the model's bias nor its guess at the noise.
/// </summary>
/// <param name="Basis">Its features.</param>
/// <param name="Prior">Its weak prior.</param>
/// <param name="Sums">Aᵀ, with bᵀ as its last row, for values measured from the prior's level.</param>
/// <param name="Ends">Σz·(1 − γ): how b falls as that level rises.</param>
/// <param name="Scatter">The covariance of b − Aθ, summed over independent groups.</param>
/// <param name="Weight">The number of transitions, less what process noise has forgotten.</param>
/// <param name="GroupSquares">The sum of the squares of the groups' weights.</param>
internal sealed record SandwichSums(
    Basis Basis, SandwichPrior Prior, SumMatrix Sums, Items<double> Ends, SumMatrix Scatter, double Weight, double GroupSquares)
    : IntervalEvidence(Basis, Weight, GroupSquares)
{
    public int Size => Ends.Count;

    /// <summary>What the features miss, if anything was found.</summary>
    public Misfit? Misfit { get; init; }

    public double[] Parameters() => Array.ConvertAll(Prior.Solve(Sums, _ => []), row => row[0]);

    public override bool IsUntouched(int parameter) => Array.TrueForAll(Sums.Rows, row => row[parameter] == 0);

    public override IIntervals Solve() => new SandwichIntervals(this);

    public override SandwichSums Add(IntervalEvidence other)
    {
        var theirs = (SandwichSums)other;
        var prior = Prior.Blend(theirs.Prior, theirs.Weight / (Weight + theirs.Weight));
        var sums = SumsAt(prior.Level);
        sums.Add(theirs.SumsAt(prior.Level), 1);
        var scatter = Scatter.Copy();
        scatter.Add(theirs.Scatter, 1);
        double[] ends = [.. Ends.All.Zip(theirs.Ends.All, (first, second) => first + second)];
        return new(Basis, prior, sums, ends, scatter, Weight + theirs.Weight, GroupSquares + theirs.GroupSquares)
        {
            // The longer log has the better view of it.
            Misfit = theirs.Weight > Weight ? theirs.Misfit ?? Misfit : Misfit ?? theirs.Misfit,
        };
    }

    /// <summary>These sums with the weight of every transition multiplied by a factor, as forgetting does.</summary>
    public SandwichSums Faded(double factor)
    {
        var sums = new SumMatrix(Size + 1, isSymmetric: false);
        sums.Add(Sums, factor);
        var scatter = new SumMatrix(Size, isSymmetric: true);
        scatter.Add(Scatter, factor * factor);
        var ends = Array.ConvertAll(Ends.All, end => end * factor);
        return new(Basis, Prior, sums, ends, scatter, Weight * factor, GroupSquares * factor * factor) { Misfit = Misfit };
    }

    public override SandwichSums On(Basis basis)
    {
        if (basis == Basis)
        {
            return this;
        }

        return basis.Spec.IsTable ? Widened(basis) : Projected(basis);
    }

    public double ScatterAt(int row, int column) => Scatter.Rows[Math.Max(row, column)][Math.Min(row, column)];

    public bool Equals(SandwichSums? other) =>
        base.Equals(other) && Prior == other.Prior && Ends == other.Ends && Misfit == other.Misfit
        && SumMatrix.AreSame(Sums, other.Sums) && SumMatrix.AreSame(Scatter, other.Scatter);

    public override int GetHashCode() => HashCode.Combine(Size, Weight);

    /// <summary>A copy of the sums, for values measured from another level.</summary>
    private SumMatrix SumsAt(double level)
    {
        var sums = Sums.Copy();
        Elimination.AddMultiple(Ends.All, Prior.Level - level, sums[Size]);
        return sums;
    }

    private SandwichSums Widened(Basis wider)
    {
        var embedding = Embedding.Of(Basis, wider);
        var (places, size) = embedding;
        var sums = new SumMatrix(size + 1, isSymmetric: false);
        var scatter = new SumMatrix(size, isSymmetric: true);
        embedding.Embed(Sums[Size]).CopyTo(sums[size]);
        for (var i = 0; i < Size; i++)
        {
            embedding.Embed(Sums[i]).CopyTo(sums[places[i]]);
            embedding.Embed(Scatter[i]).AsSpan(0, places[i] + 1).CopyTo(scatter[places[i]]);
        }

        var prior = Prior with { Scales = embedding.Embed(Prior.Scales.All, elsewhere: 1) };
        return new(wider, prior, sums, embedding.Embed(Ends.All), scatter, Weight, GroupSquares);
    }

    private SandwichSums Projected(Basis basis)
    {
        var projection = new Projection(Basis, basis);
        double ScaleOf(int feature)
        {
            double[] squares = [.. projection.Column(feature).Select(x => x * x)];
            return Math.Clamp(squares.Sum(square => square * square) / Math.Max(squares.Sum(), 1e-100), 1, 1e100);
        }

        var prior = Prior with { Scales = Enumerable.Range(0, (int)basis.Size).Select(ScaleOf).ToArray() };
        var scatter = projection.Symmetric(i => [.. Enumerable.Range(0, Size).Select(j => ScatterAt(i, j))]);
        return new(basis, prior, projection.Equations(Sums), projection.Vector(Ends.All), scatter, Weight, GroupSquares);
    }
}
