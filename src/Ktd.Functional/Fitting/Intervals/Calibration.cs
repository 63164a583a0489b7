namespace Ktd.Functional;

/// <summary>What the reference estimator assumes before any data: θⱼ has mean 0 and variance Spread/Scalesⱼ.</summary>
/// <param name="Level">The value that θ = 0 stands for.</param>
/// <param name="Spread">The variance of the returns, which bounds that of the values.</param>
/// <param name="Shrinkage">The ridge on a feature of scale 1.</param>
/// <param name="Scales">The square of each feature where it matters: Σφ⁴/Σφ², which is 1 for an indicator.</param>
internal sealed record ReferencePrior(double Level, double Spread, double Shrinkage, Items<double> Scales);

/// <summary>
/// The sums behind the calibrated intervals. They belong to a reference estimator, LSTD(λ) on somewhat richer features,
/// which shares neither the model's bias nor its guess at the noise. They add up over logs, so they survive a resume or a merge.
/// </summary>
/// <param name="Basis">The reference's features.</param>
/// <param name="Prior">Its weak prior.</param>
/// <param name="Sums">Aᵀ, with bᵀ as its last row, for values measured from the prior's level.</param>
/// <param name="Ends">Σz·(1 − γ): how b falls as that level rises.</param>
/// <param name="Scatter">The covariance of b − Aθ, summed over independent groups.</param>
/// <param name="Weight">The number of transitions, less what process noise has forgotten.</param>
/// <param name="GroupSquares">The sum of the squares of the groups' weights.</param>
internal sealed record Calibration(
    Basis Basis, ReferencePrior Prior, SumMatrix Sums, Items<double> Ends, SumMatrix Scatter, double Weight, double GroupSquares)
{
    public int Size => Ends.Count;

    /// <summary>The number of equal groups that would be as informative.</summary>
    public double EffectiveGroups => Weight * Weight / GroupSquares;

    /// <summary>A⁻¹ applied to b and to any more columns, with the prior's ridge.</summary>
    public static double[][] Solve(SumMatrix sums, ReferencePrior prior, Func<int, double[]> moreColumns)
    {
        var size = sums.Size - 1;
        var rows = new double[size][];
        for (var i = 0; i < size; i++)
        {
            var row = rows[i] = [.. new double[size + 1], .. moreColumns(i)];
            for (var j = 0; j <= size; j++)
            {
                row[j] = sums.Rows[j][i];
            }

            row[i] += prior.Shrinkage * prior.Scales[i];
        }

        return Elimination.Solve(rows)
            ? Array.ConvertAll(rows, row => row[size..])
            : throw Fail.NonFinite($"The equations behind the intervals are singular. Try other features, or a discount below 1.");
    }

    /// <summary>Whether no transition began with this feature, which leaves its row of A zero.</summary>
    public bool IsUntouched(int parameter) => Array.TrueForAll(Sums.Rows, row => row[parameter] == 0);

    /// <summary>The calibration of both logs, which must have the same basis.</summary>
    public Calibration Add(Calibration other)
    {
        var share = other.Weight / (Weight + other.Weight);
        double Blend(double mine, double theirs) => mine + (share * (theirs - mine));
        var prior = new ReferencePrior(
            Blend(Prior.Level, other.Prior.Level),
            Blend(Prior.Spread, other.Prior.Spread) + (share * (1 - share) * Math.Pow(other.Prior.Level - Prior.Level, 2)),
            Blend(Prior.Shrinkage, other.Prior.Shrinkage),
            Prior.Scales.All.Zip(other.Prior.Scales.All, Blend).ToArray());
        var (sums, scatter) = (SumsAt(prior.Level), Scatter.Copy());
        sums.Add(other.SumsAt(prior.Level), 1);
        scatter.Add(other.Scatter, 1);
        double[] ends = [.. Ends.All.Zip(other.Ends.All, (mine, theirs) => mine + theirs)];
        return new(Basis, prior, sums, ends, scatter, Weight + other.Weight, GroupSquares + other.GroupSquares);
    }

    /// <summary>A copy of the sums, for values measured from another level.</summary>
    public SumMatrix SumsAt(double level)
    {
        var sums = Sums.Copy();
        Elimination.AddMultiple(Ends.All, Prior.Level - level, sums[Size]);
        return sums;
    }

    /// <summary>The same data, weighing this much as much.</summary>
    public Calibration Faded(double factor)
    {
        SumMatrix sums = new(Size + 1, isSymmetric: false), scatter = new(Size, isSymmetric: true);
        sums.Add(Sums, factor);
        scatter.Add(Scatter, factor * factor);
        return new(Basis, Prior, sums, Array.ConvertAll(Ends.All, end => end * factor), scatter, Weight * factor, GroupSquares * factor * factor);
    }

    /// <summary>The same data in a table with more states.</summary>
    public Calibration Widened(Basis wider)
    {
        if (wider == Basis)
        {
            return this;
        }

        var (places, size) = (Basis.PlacesIn(wider), (int)wider.Size);
        SumMatrix sums = new(size + 1, isSymmetric: false), scatter = new(size, isSymmetric: true);
        Widening.Spread(Sums[Size], places, size).CopyTo(sums[size]);
        for (var i = 0; i < Size; i++)
        {
            Widening.Spread(Sums[i], places, size).CopyTo(sums[places[i]]);
            Widening.Spread(Scatter[i], places[..(i + 1)], places[i] + 1).CopyTo(scatter[places[i]]);
        }

        var prior = Prior with { Scales = Widening.Spread(Prior.Scales.All, places, size, 1) };
        return new(wider, prior, sums, Widening.Spread(Ends.All, places, size), scatter, Weight, GroupSquares);
    }

    public bool Equals(Calibration? other) =>
        other is not null && (Basis, Prior, Ends, Weight, GroupSquares) == (other.Basis, other.Prior, other.Ends, other.Weight, other.GroupSquares)
        && SumMatrix.AreSame(Sums, other.Sums) && SumMatrix.AreSame(Scatter, other.Scatter);

    public override int GetHashCode() => HashCode.Combine(Size, Weight);

    /// <summary>
    /// θ, and its sandwich covariance A⁻¹·(S + R·P₀·R)·A⁻ᵀ for the ridge R. The second term is the shrinkage's own error,
    /// and is all that there is where the data never went.
    /// </summary>
    public (double[] Parameters, double[][] Covariance) Sandwich()
    {
        var half = Solve(Sums, Prior, i =>
        {
            var row = new double[Size];
            for (var j = 0; j < Size; j++)
            {
                row[j] = Scatter.Rows[Math.Max(i, j)][Math.Min(i, j)];
            }

            row[i] += Prior.Shrinkage * Prior.Shrinkage * Prior.Scales[i] * Prior.Spread;
            return row;
        });
        var whole = Solve(Sums, Prior, i => Array.ConvertAll(half, row => row[1 + i]));
        return (Array.ConvertAll(half, row => row[0]), Array.ConvertAll(whole, row => row[1..]));
    }
}
