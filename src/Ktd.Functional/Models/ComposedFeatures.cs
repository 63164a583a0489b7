namespace Ktd.Functional;

internal sealed class AdaptedFeatures<TSource, TObservation>(Features<TObservation> inner, Func<TSource, TObservation> convert)
    : Features<TSource>(inner.ParameterCount, "features", inner.IsSparse ? inner.Width : null, inner.Width)
{
    internal override FeatureVector Write(TSource observation, Span<double> values, Span<int> indices) =>
        inner.Write(convert(observation), values, indices);

    internal override void Describe(IDescription description)
    {
        description.Add("model", "adapted");
        inner.Describe(description);
    }
}

internal sealed class PerActionFeatures<TObservation, TAction>(Features<TObservation> inner, ItemIndex<TAction> actions)
    : Features<(TObservation State, TAction Action)>(
        (double)inner.ParameterCount * actions.Count, "per-action features", inner.IsSparse ? inner.Width : null, inner.Width)
    where TAction : notnull
{
    internal override FeatureVector Write((TObservation State, TAction Action) observation, Span<double> values, Span<int> indices)
    {
        var vector = inner.Write(observation.State, values, indices);
        return vector.At(vector.Offset + OffsetOf(observation.Action));
    }

    // Only features that fill their whole block are sure to start at its first entry.
    internal override int? BlockOffset((TObservation State, TAction Action) observation) =>
        inner.Width == inner.ParameterCount && !inner.IsSparse ? OffsetOf(observation.Action) : null;

    internal override void Describe(IDescription description)
    {
        description.AddItems("actions", actions.Items);
        inner.Describe(description);
    }

    private int OffsetOf(TAction action) => actions.IndexOf(action) * inner.ParameterCount;
}

/// <summary>Dense when both parts fill their blocks, and sparse otherwise.</summary>
internal sealed class ConcatFeatures<TObservation>(Features<TObservation> first, Features<TObservation> second)
    : Features<TObservation>(first.ParameterCount + second.ParameterCount, "features", SparseWidth(first, second))
{
    internal override FeatureVector Write(TObservation observation, Span<double> values, Span<int> indices)
    {
        var count = Append(first, 0, observation, values, indices);
        count += Append(second, first.ParameterCount, observation, values[count..], IsSparse ? indices[count..] : indices);
        return new(values[..count], IsSparse ? indices[..count] : default);
    }

    internal override void Describe(IDescription description)
    {
        description.Add("model", "two parts");
        first.Describe(description);
        second.Describe(description);
    }

    private static int? SparseWidth(Features<TObservation> first, Features<TObservation> second) =>
        IsFull(first) && IsFull(second) ? null : first.Width + second.Width;

    private static bool IsFull(Features<TObservation> part) => !part.IsSparse && part.Width == part.ParameterCount;

    private int Append(Features<TObservation> part, int offset, TObservation observation, Span<double> values, Span<int> indices)
    {
        var vector = part.Write(observation, values[..part.Width], part.IsSparse ? indices[..part.Width] : default);
        for (var k = 0; IsSparse && k < vector.Values.Length; k++)
        {
            indices[k] = offset + vector.IndexOf(k);
        }

        return vector.Values.Length;
    }
}
