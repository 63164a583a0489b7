namespace Ktd.Functional;

/// <summary>Room for one checked feature vector. What it returns lasts until its next load.</summary>
internal sealed class FeatureBuffer<TObservation>(Features<TObservation> features)
{
    private readonly double[] values = new double[features.Width];
    private readonly int[] indices = new int[features.IsSparse ? features.Width : 0];

    public FeatureVector Load(TObservation observation)
    {
        var vector = features.Write(observation, values, indices);
        Require.Features(vector.Values);
        return vector;
    }

    /// <summary>The features of a pair that differs from the <paramref name="loaded"/> one only in its action.</summary>
    public FeatureVector LoadSibling(TObservation observation, FeatureVector loaded) =>
        features.BlockOffset(observation) is { } offset ? loaded.At(offset) : Load(observation);
}
