namespace Ktd.Functional;

/// <summary>A 95% interval for a value, and the standard error behind it.</summary>
internal readonly record struct Interval(double StandardError, double Lower, double Upper);

/// <summary>What a model keeps of its logs to make intervals from. It adds up over logs, so it survives a resume or a merge.</summary>
/// <param name="Basis">The features of the estimator behind the intervals.</param>
/// <param name="Weight">The number of transitions, less what process noise has forgotten.</param>
/// <param name="GroupSquares">The sum of the squares of the independent groups' weights.</param>
internal abstract record IntervalEvidence(Basis Basis, double Weight, double GroupSquares)
{
    /// <summary>The number of equal groups that would be as informative.</summary>
    public double EffectiveGroups => Weight * Weight / GroupSquares;

    /// <summary>The evidence of both logs, which must be of the same kind and have the same basis.</summary>
    public abstract IntervalEvidence Add(IntervalEvidence other);

    /// <summary>The evidence of a table, moved to a table with more states or to any other features of them.</summary>
    public abstract IntervalEvidence On(Basis basis);

    /// <summary>Whether no transition began with this feature.</summary>
    public abstract bool IsUntouched(int parameter);

    /// <summary>Does the work that every interval needs. It may be slow, and a model calls it once.</summary>
    public abstract IIntervals Solve();

    /// <summary>Whether the pair has one of these features that no data has touched.</summary>
    public bool IsUntried(Features<(Observation, string)> features, (Observation, string) pair)
    {
        var buffer = features.Buffers.Take();
        var vector = buffer.Load(pair);
        var untried = false;
        for (var k = 0; !untried && k < vector.Values.Length; k++)
        {
            untried = vector.Values[k] != 0 && IsUntouched(vector.IndexOf(k));
        }

        features.Buffers.Return(buffer);
        return untried;
    }
}

/// <summary>Gives the interval of any value. Safe to share between threads.</summary>
internal interface IIntervals
{
    /// <summary>The interval at a state, stretched if need be to reach the model's value there.</summary>
    Interval Around(double value, Observation state, string action);

    /// <summary>Whether the action has a feature in this state that it never had in the data, such as a cell of a table.</summary>
    bool IsUntried(Observation state, string action);
}
