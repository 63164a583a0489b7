namespace Ktd.Functional;

/// <summary>A feature vector for keeps, whose arrays never change and so may be shared. Compared by value.</summary>
internal readonly record struct StoredFeatures(double[] Values, int[] Indices, int Offset)
{
    /// <summary>The vector of zeros.</summary>
    public static StoredFeatures None { get; } = new([], [], 0);

    // Not public, since the ToString that a record generates cannot print a ref struct.
    internal FeatureVector Vector => new(Values, Indices, Offset);

    public static StoredFeatures Of(FeatureVector vector) => new([.. vector.Values], [.. vector.Indices], vector.Offset);

    /// <summary>Whether the other vector is this one, perhaps at another offset, as in another action's block.</summary>
    public bool HasEntriesOf(FeatureVector other) => other.Values.SequenceEqual(Values) && other.Indices.SequenceEqual(Indices);

    public bool Equals(StoredFeatures other) => Offset == other.Offset && HasEntriesOf(other.Vector);

    public override int GetHashCode() => HashCode.Combine(Offset, Values.Length);
}
