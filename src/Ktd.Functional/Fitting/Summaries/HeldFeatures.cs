namespace Ktd.Functional;

/// <summary>A copy of a feature vector, which unlike the vector itself can wait in a field.</summary>
internal sealed class HeldFeatures
{
    private double[] values = [];
    private int[] indices = [];
    private int count;
    private int indexCount;
    private int offset;

    public FeatureVector Vector => new(values.AsSpan(0, count), indices.AsSpan(0, indexCount), offset);

    public void Hold(FeatureVector vector)
    {
        (count, indexCount, offset) = (vector.Values.Length, vector.Indices.Length, vector.Offset);
        if (values.Length < count)
        {
            (values, indices) = (new double[count], new int[count]);
        }

        vector.Values.CopyTo(values);
        vector.Indices.CopyTo(indices);
    }

    /// <summary>Whether the other vector stores the same entries in the same order.</summary>
    public bool Matches(FeatureVector other)
    {
        var own = Vector;
        var same = own.Values.Length == other.Values.Length;
        for (var k = 0; same && k < own.Values.Length; k++)
        {
            same = own.Values[k] == other.Values[k] && own.IndexOf(k) == other.IndexOf(k);
        }

        return same;
    }
}
