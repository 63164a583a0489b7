using System.Numerics.Tensors;

namespace Ktd.Functional;

/// <summary>
/// Predicts and corrects a factor, in place, for several linear observations at once. The result is that of one step after
/// another, bit for bit. The factor's update needs neither θ nor the rewards, so the mean follows afterwards. It is scratch space.
/// </summary>
internal sealed class FactorPass(int dimension, int capacity, ProcessNoise drift)
{
    /// <summary>The observations, and one more for the first of the next pass, which is projected as this one goes.</summary>
    private readonly PassRow[] rows = [.. Enumerable.Range(0, capacity + 1).Select(_ => new PassRow(Triangle.Pad(dimension)))];
    private readonly ObservationNoise[] noises = new ObservationNoise[capacity + 1];
    private readonly NoiseShares[] shares = new NoiseShares[capacity];
    private int staged;
    private bool isFirstProjected;

    /// <summary>How many observations the next <see cref="Run"/> takes.</summary>
    public int Count { get; private set; }

    /// <summary>Whether an observation is staged that must wait for the next pass.</summary>
    public bool IsFull => staged > Count;

    /// <summary>Stages an observation, whose error is not read. Returns false for one that needs a step of its own.</summary>
    /// <param name="observation">The next observation.</param>
    /// <param name="largestScale">A bound on every entry of D until that observation.</param>
    public bool TryAdd(in LinearObservation observation, double largestScale)
    {
        var row = rows[staged];
        observation.WriteDirection(row.Direction);
        row.IsSparse = observation.Features.PaysToSkipZeros(dimension);
        var isMixed = row.IsSparse && !observation.NextFeatures.PaysToSkipZeros(dimension);
        if (isMixed || RoundingScreen.IsNeeded(largestScale, Kernel.Best.Largest(row.Direction), observation.Noise.Variance))
        {
            return false;
        }

        if (row.IsSparse)
        {
            row.Entries.Clear();
            AddEntries(row, observation.Features, 1);
            AddEntries(row, observation.NextFeatures, -observation.Discount);
        }

        // Under η, a carried residual's variance sums over all the previous step's columns, which only the first step has in advance.
        var mustWait = staged == capacity || (staged >= 2 && drift.Eta > 0 && noises[staged - 1].Continues);
        noises[staged++] = observation.Noise;
        Count += mustWait ? 0 : 1;
        return true;
    }

    /// <summary>Updates the factor. Call <see cref="Finish"/> for each observation in turn, and then <see cref="Advance"/>.</summary>
    public void Run(Belief owned, FilterScratch scratch)
    {
        var factor = (FactoredCovariance)owned.Form;
        factor.Unit.Realign();
        AbsorbFirst((FactoredCovariance)Kalman.Predict(owned, drift, scratch).Form, factor);
        for (var k = 1; k < Count; k++)
        {
            var isCarried = noises[k - 1].Continues;
            var own = isCarried ? shares[k - 1].Remaining + Unexplained(k - 1, factor, scratch) : noises[k].Variance;
            Start(k, own);
            rows[k].Link = isCarried ? shares[k - 1].Link : null;
        }

        var following = IsFull ? rows[Count] : null;
        Kernel.Best.ConditionAll(factor.Unit, factor.Scales, factor.Ceilings, drift.Eta, rows.AsSpan(0, Count), following);
    }

    /// <summary>Moves the mean and the residual, given the observation's error after all those before it.</summary>
    public Innovation Finish(int index, double error, Belief owned)
    {
        var row = rows[index];
        var scaledError = error / row.Variance;
        TensorPrimitives.MultiplyAdd(row.Cross[..dimension], scaledError, owned.Means, owned.Means);
        if (owned.Form.Remember(noises[index], shares[index], scaledError) is { } coupling && index == Count - 1)
        {
            TensorPrimitives.Multiply(row.Slope, shares[index].Link, coupling);
        }

        return new(error, row.Variance);
    }

    /// <summary>Starts the next pass, from the observation that had to wait if there was one.</summary>
    public void Advance()
    {
        isFirstProjected = IsFull;
        (rows[0], rows[Count]) = (rows[Count], rows[0]);
        noises[0] = noises[Count];
        staged = isFirstProjected ? 1 : 0;
        Count = staged;
    }

    private static void AddEntries(PassRow row, in FeatureVector features, double weight)
    {
        for (var k = 0; k < features.Values.Length; k++)
        {
            row.Entries.Add((features.IndexOf(k), weight * features.Values[k]));
        }
    }

    private void Start(int index, double own)
    {
        shares[index] = noises[index].Shares(own);
        rows[index].Variance = shares[index].Total;
        rows[index].Cross.Clear();
    }

    /// <summary>The first observation's slope can be had whole before the pass, and so can all its scalars.</summary>
    private void AbsorbFirst(FactoredCovariance predicted, FactoredCovariance target)
    {
        var row = rows[0];
        var slope = row.Slope;
        var isCarried = predicted.Residual.IsPartOf(noises[0]);
        if (row.IsSparse || !isFirstProjected)
        {
            slope.Clear();
        }

        if (isCarried)
        {
            TensorPrimitives.Add(slope, predicted.Residual.Coupling, slope);
        }

        if (row.IsSparse)
        {
            foreach (var (index, weight) in row.Entries)
            {
                predicted.Unit.AddRow(index, weight, slope);
            }
        }
        else if (!isFirstProjected)
        {
            Kernel.Best.Project(predicted.Unit, row.Direction, 0, dimension, slope);
        }

        Start(0, isCarried ? predicted.Residual.Variance : noises[0].Variance);
        Kernel.Best.Absorb(row, dimension, predicted.Scales, target.Scales);
    }

    /// <summary>What η adds to the variance of the residual that the first observation leaves.</summary>
    private double Unexplained(int index, FactoredCovariance factor, FilterScratch scratch)
    {
        if (drift.Eta == 0)
        {
            return 0;
        }

        var coupling = scratch.Slope;
        TensorPrimitives.Multiply(rows[index].Slope, shares[index].Link, coupling);
        return Kernel.Best.Inflate(factor.Scales, factor.Ceilings, drift.Eta, coupling, scratch.Direction, scratch.Cross);
    }
}
