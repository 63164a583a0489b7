namespace Ktd.Functional;

/// <summary>One indicator for each of a list of states.</summary>
internal sealed class TableFeatures<TObservation>(ItemIndex<TObservation> states)
    : Features<TObservation>(states.Count, "features", sparseWidth: 1)
    where TObservation : notnull
{
    internal override FeatureVector Write(TObservation observation, Span<double> values, Span<int> indices)
    {
        indices[0] = states.IndexOf(observation);
        values[0] = 1;
        return new(values[..1], indices[..1]);
    }

    internal override void Describe(IDescription description) => description.AddItems("states", states.Items);
}
