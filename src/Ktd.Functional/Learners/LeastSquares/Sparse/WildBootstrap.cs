using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ktd.Functional;

/// <summary>
/// Makes the <see cref="ErrorDraws"/> of some rows. A draw is Σ±w·e·φ over the residuals e of the λ-returns, with one random sign
/// for each episode, or for each block of a long one. A row that few others are like adds a share of the pooled variance too, since
/// the fit absorbs its own residual.
/// </summary>
internal sealed class WildBootstrap
{
    /// <summary>How many groups' worth of the pooled variance each feature gets beside its own.</summary>
    private const double BorrowedGroups = 2;

    private readonly SparseRows rows;
    private readonly double[] residuals;
    private readonly Visits[] visits;

    /// <summary>The most rows in one group.</summary>
    private readonly int longest;

    private double copies;
    private double weights;
    private double groupSquares;

    // Σw·e², Σw·e⁴ in units of the mean square, and Σw·y² for the λ-returns y measured from the level.
    private double squares;
    private double fourths;
    private double targetSquares;

    private WildBootstrap(SparseRows rows, double[] residuals, double lambda, double earlierRows)
    {
        this.rows = rows;
        this.residuals = residuals;
        visits = new Visits[rows.Dimension];

        // A block must outlast the overlap of the λ-returns.
        var typicalDiscount = Enumerable.Range(0, Math.Min(rows.Count, 1000)).Max(rows.Discount);
        var total = rows.Count + earlierRows;
        var wanted = Math.Max(5 / (1 - (typicalDiscount * lambda)), Math.Min(total / 30, 1000));
        longest = (int)Math.Clamp(Math.Min(wanted, total / 5), 1, int.MaxValue);
    }

    /// <param name="rows">At least one row.</param>
    /// <param name="lambda">λ.</param>
    /// <param name="level">The value that θ = 0 stands for.</param>
    /// <param name="parameters">θ, fitted to these rows and to any earlier ones.</param>
    /// <param name="ridge">The ridge of that fit.</param>
    /// <param name="earlier">The draws of the earlier rows, which join the result.</param>
    public static ErrorDraws Draw(SparseRows rows, double lambda, double level, double[] parameters, double ridge, ErrorDraws? earlier)
    {
        var bootstrap = new WildBootstrap(rows, rows.Residuals(lambda, level, parameters), lambda, earlier?.Weight ?? 0);
        bootstrap.SumResiduals(parameters);
        bootstrap.CountVisits();
        var draws = bootstrap.Draw(bootstrap.Noise(ridge, earlier));
        return earlier?.Plus(draws) ?? draws;
    }

    /// <summary>destination += ±own ± borrowed, with each sign from one bit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddSigned(Span<float> destination, float own, ulong ownSigns, float borrowed, ulong borrowedSigns)
    {
        foreach (ref var eight in MemoryMarshal.Cast<float, Vector256<float>>(destination))
        {
            eight += Signed(own, ownSigns) + Signed(borrowed, borrowedSigns);
            ownSigns >>= 8;
            borrowedSigns >>= 8;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Signed(float value, ulong signs)
    {
        var bits = Vector256.Create((uint)signs) & Vector256.Create(1u, 2, 4, 8, 16, 32, 64, 128);
        var isPositive = Vector256.Equals(bits, Vector256<uint>.Zero).AsSingle();
        return Vector256.ConditionalSelect(isPositive, Vector256.Create(value), Vector256.Create(-value));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumResiduals(double[] parameters)
    {
        for (var t = 0; t < rows.Count; t++)
        {
            var (weight, residual) = (rows.Weight(t), residuals[t]);
            var target = residual + rows.Features(t).Dot(parameters);
            copies += rows.Copies(t);
            weights += weight;
            squares += weight * residual * residual;
            targetSquares += weight * target * target;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountVisits()
    {
        var meanSquare = Math.Max(squares / weights, 1e-300);
        for (int start = 0, end; start < rows.Count; start = end)
        {
            end = EndOfGroup(start);
            for (var t = start; t < end; t++)
            {
                var here = rows.Features(t);
                var (weight, rowCopies) = (rows.Weight(t), rows.Copies(t));
                var relativeSquare = residuals[t] * residuals[t] / meanSquare;
                fourths += weight * relativeSquare * relativeSquare;
                groupSquares += rowCopies * (end - start);
                for (var k = 0; k < here.Values.Length; k++)
                {
                    visits[here.Indices[k]].Add(weight * here.Values[k] * here.Values[k], rowCopies, start);
                }
            }
        }
    }

    private int EndOfGroup(int start)
    {
        var end = start + 1;
        while (end < rows.Count && end - start < longest && !rows.EndsEpisode(end - 1))
        {
            end++;
        }

        return end;
    }

    /// <summary>The parameters absorb some of the residuals. Where they absorb all, the variance of the targets is left.</summary>
    private double Noise(double ridge, ErrorDraws? earlier)
    {
        var absorbed = 0.0;
        foreach (var visit in visits)
        {
            var fitted = visit.Squares / (visit.Squares + ridge);
            absorbed += fitted * (2 - fitted);
        }

        var freedom = Math.Max(copies - (absorbed * copies / (copies + (earlier?.Weight ?? 0))), 0);
        var most = Math.Max(Math.Max(targetSquares, squares) / copies, earlier?.Noise ?? 0);
        return Math.Clamp((squares + most) / (freedom + 1), 1e-200, Math.Max(most, 1e-200));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ErrorDraws Draw(double noise)
    {
        var count = ErrorDraws.CountFor(rows.Dimension);
        var values = new float[rows.Dimension * count];
        var unit = Math.Sqrt(noise * weights / copies);

        // A variance needs (κ − 1)/2 times as many draws at kurtosis κ as it does for a Gaussian, so rare jumps call for more borrowing.
        var kurtosis = fourths / weights * Math.Pow(squares / copies / noise, 2);
        var borrowedRows = Math.Clamp((1 + kurtosis) / 2, BorrowedGroups, 50);

        // The seed comes from the rows, so that separate logs get independent signs.
        var random = RandomSource.FromSeed(BitConverter.DoubleToInt64Bits(squares) + Fingerprint());
        for (int start = 0, end; start < rows.Count; start = end)
        {
            end = EndOfGroup(start);
            (var groupSigns, random) = random.NextBits();
            for (var t = start; t < end; t++)
            {
                var here = rows.Features(t);
                var (weight, rowCopies) = (rows.Weight(t), rows.Copies(t));
                var own = weight * residuals[t] / Math.Sqrt(rowCopies) / unit;
                var borrowed = Math.Sqrt(noise * weight * BorrowedShare(here, borrowedRows * weight / rowCopies)) / unit;
                (var rowSigns, random) = random.NextBits();
                for (var k = 0; k < here.Values.Length; k++)
                {
                    var value = here.Values[k];
                    var draws = values.AsSpan(here.Indices[k] * count, count);
                    AddSigned(draws, (float)(own * value), groupSigns, (float)(borrowed * value), rowSigns);
                }
            }
        }

        return new(values, count, unit, noise, copies, groupSquares);
    }

    /// <summary>In a table, the borrowed rows or groups over the number that the state has, and at most 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BorrowedShare(in FeatureVector features, double borrowedWeight)
    {
        var (ofRow, ofGroup) = (1e-300, 0.0);
        for (var k = 0; k < features.Values.Length; k++)
        {
            ref var visit = ref visits[features.Indices[k]];
            var inverse = 1 / Math.Max(visit.Squares, 1e-150);
            var leverage = features.Values[k] * features.Values[k] * inverse;
            ofRow += leverage;
            ofGroup += leverage * visit.GroupSquares * inverse * inverse;
        }

        return Math.Min(Math.Max(borrowedWeight * ofRow, BorrowedGroups * ofGroup / ofRow), 1);
    }

    private long Fingerprint()
    {
        long mark = rows.Count;
        for (var t = 0; t < Math.Min(rows.Count, 1000); t++)
        {
            mark = (31 * mark) + (rows.Features(t).Indices is [.., var last] ? last : -1);
        }

        return mark;
    }

    /// <summary>How much of the rows' weight one feature has.</summary>
    private struct Visits
    {
        private double inGroup;
        private int group;

        /// <summary>Σw·φ².</summary>
        public double Squares { get; private set; }

        /// <summary>The sum over the groups of the square of their own Σw·φ².</summary>
        public double GroupSquares { get; private set; }

        public void Add(double square, double copies, int groupStart)
        {
            var before = group == groupStart ? inGroup : 0;
            inGroup = before + square;
            group = groupStart;
            Squares += square;
            GroupSquares += square * ((2 * before) + square) / copies;
        }
    }
}
