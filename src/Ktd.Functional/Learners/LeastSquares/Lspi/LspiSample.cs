namespace Ktd.Functional;

/// <summary>A state that may follow a transition, with the features of each of its legal actions. Compared by value.</summary>
internal readonly record struct LspiOutcome(double Probability, StoredFeatures[] Candidates)
{
    /// <summary>The features of the action with the highest value; of equals, the first.</summary>
    public FeatureVector Best(double[] parameters)
    {
        var best = default(FeatureVector);
        var highest = double.NegativeInfinity;
        foreach (var candidate in Candidates)
        {
            var value = candidate.Vector.Dot(parameters);
            if (value > highest)
            {
                best = candidate.Vector;
                highest = value;
            }
        }

        return best;
    }

    public bool Equals(LspiOutcome other) => Probability == other.Probability && Candidates.AsSpan().SequenceEqual(other.Candidates);

    public override int GetHashCode() => HashCode.Combine(Probability, Candidates.Length);
}

/// <summary>A checked transition, with no outcomes if nothing follows it. Compared by value.</summary>
internal sealed record LspiSample(StoredFeatures Here, double Reward, OwnTerms Own, LspiOutcome[] Outcomes) : ITransition
{
    /// <summary>At λ = 0 each transition stands alone.</summary>
    public Ending Ending => Outcomes.Length == 0 ? Ending.Terminated : Ending.Truncated;

    public bool EndsEpisode => true;

    public bool Equals(LspiSample? other) =>
        other is not null && Here == other.Here && Reward == other.Reward && Own == other.Own
        && Outcomes.AsSpan().SequenceEqual(other.Outcomes);

    public override int GetHashCode() => HashCode.Combine(Here, Reward);
}
