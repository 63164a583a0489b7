namespace Ktd.Functional;

internal sealed class RawFeatures(int dimension) : Features<double[]>(dimension, "features")
{
    internal override FeatureVector Write(double[] observation, Span<double> values, Span<int> indices)
    {
        Require.Length(observation?.Length ?? 0, ParameterCount, "feature vector");

        // Copied, because a user's function may hand back the same array for the next state.
        observation.CopyTo(values);
        return new(values);
    }

    internal override void Describe(IDescription description) => description.Add("model", $"{ParameterCount} raw numbers");
}

internal sealed class DenseFeatures<TObservation>(int count, FeatureWriter<TObservation> write) : Features<TObservation>(count, "features")
{
    internal override FeatureVector Write(TObservation observation, Span<double> values, Span<int> indices)
    {
        values.Clear();
        write(observation, values);
        return new(values);
    }
}

internal sealed class SparseFeatures<TObservation>(int count, int maxNonZeros, SparseFeatureWriter<TObservation> write)
    : Features<TObservation>(count, "features", sparseWidth: ModelSize.Checked(maxNonZeros, "non-zero part of the features"))
{
    internal override FeatureVector Write(TObservation observation, Span<double> values, Span<int> indices)
    {
        values.Clear();
        indices.Clear();
        var written = write(observation, indices, values);
        if ((uint)written > (uint)Width)
        {
            throw Fail.Dimension($"The sparse features report {written} non-zeros, but from 0 to {Width} are allowed.");
        }

        foreach (var index in indices[..written])
        {
            if ((uint)index >= (uint)ParameterCount)
            {
                throw Fail.Dimension($"A sparse feature has index {index}, outside 0 to {ParameterCount - 1}.");
            }
        }

        return new(values[..written], indices[..written]);
    }
}
