using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// Bellman rows with sparse features, held in order so that they can be passed over several times. A row of a table takes 25 bytes.
/// </summary>
internal sealed class SparseRows
{
    private readonly double discount;
    private readonly double noiseVariance;

    // Vector 2t is the features of row t, and vector 2t + 1 its next features.
    private readonly List<int> vectorEnds;
    private readonly List<int> indices;
    private readonly List<double> rewards;
    private readonly List<Ending> endings;

    // Each is null for as long as every row has the usual number: 1, or the fit's discount.
    private List<double>? values;
    private List<double>? discounts;
    private List<double>? copies;
    private List<double>? precisions;

    /// <summary>As many as the widest vector has values.</summary>
    private double[] ones = [1];

    /// <param name="dimension">The number of features.</param>
    /// <param name="discount">The discount of most rows.</param>
    /// <param name="noiseVariance">The noise variance that has a precision of 1.</param>
    /// <param name="expected">About how many rows there will be.</param>
    public SparseRows(int dimension, double discount, double noiseVariance, int expected)
    {
        Dimension = dimension;
        this.discount = discount;
        this.noiseVariance = noiseVariance;
        vectorEnds = new((2 * expected) + 1) { 0 };
        indices = new(2 * expected);
        rewards = new(expected);
        endings = new(expected);
    }

    public int Dimension { get; }

    public int Count => rewards.Count;

    /// <summary>How many values its feature vectors store.</summary>
    public int Entries => indices.Count;

    public bool HasOwnVariances { get; private set; }

    public FeatureVector Features(int t) => Vector(2 * t);

    public FeatureVector NextFeatures(int t) => Vector((2 * t) + 1);

    public double Reward(int t) => rewards[t];

    public double Discount(int t) => endings[t] == Ending.Terminated ? 0 : discounts?[t] ?? discount;

    /// <summary>How many rows like it this one stands for.</summary>
    public double Copies(int t) => copies?[t] ?? 1;

    /// <summary>What the row counts for in a fit: its copies times its precision.</summary>
    public double Weight(int t) => Copies(t) * (precisions?[t] ?? 1);

    public bool EndsEpisode(int t) => endings[t] != Ending.Continuing;

    /// <summary>Each λ-return less its value: eₜ = δₜ + γλ·eₜ₊₁.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Residuals(double lambda, double level, double[] parameters)
    {
        var residuals = new double[Count];
        var residual = 0.0;
        for (var t = Count - 1; t >= 0; t--)
        {
            var later = EndsEpisode(t) ? 0 : lambda * residual;
            var following = level + NextFeatures(t).Dot(parameters) + later;
            residuals[t] = residual = Reward(t) + (Discount(t) * following) - (level + Features(t).Dot(parameters));
        }

        return residuals;
    }

    public void Add(BellmanRow row) => Add(row.Features, row.NextFeatures, row.Terms);

    public void Add(in FeatureVector features, in FeatureVector nextFeatures, in StepTerms terms)
    {
        Append(features);
        Append(nextFeatures);
        Append(ref discounts, Count, terms.Ending == Ending.Terminated ? discount : terms.Discount, usual: discount);
        Append(ref copies, Count, terms.Weight, usual: 1);
        Append(ref precisions, Count, terms.HasOwnVariance ? noiseVariance / (terms.Variance * terms.Weight) : 1, usual: 1);
        HasOwnVariances |= terms.HasOwnVariance;
        rewards.Add(terms.Reward);
        endings.Add(terms.Ending);
    }

    /// <summary>Truncates the last row's episode, if it is still open.</summary>
    public void EndEpisode()
    {
        if (Count > 0 && !EndsEpisode(Count - 1))
        {
            endings[^1] = Ending.Truncated;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Append(ref List<double>? numbers, int count, double number, double usual)
    {
        if (numbers is null && number != usual)
        {
            numbers = [.. Enumerable.Repeat(usual, count)];
        }

        numbers?.Add(number);
    }

    private void Append(in FeatureVector vector)
    {
        for (var k = 0; k < vector.Values.Length; k++)
        {
            if (vector.Values[k] != 0)
            {
                Append(ref values, indices.Count, vector.Values[k], usual: 1);
                indices.Add(vector.IndexOf(k));
            }
        }

        if (vector.Values.Length > ones.Length)
        {
            ones = [.. Enumerable.Repeat(1.0, vector.Values.Length)];
        }

        vectorEnds.Add(indices.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FeatureVector Vector(int number)
    {
        var start = vectorEnds[number];
        var length = vectorEnds[number + 1] - start;
        var stored = values is null ? ones.AsSpan(0, length) : CollectionsMarshal.AsSpan(values).Slice(start, length);
        return new(stored, CollectionsMarshal.AsSpan(indices).Slice(start, length));
    }
}
