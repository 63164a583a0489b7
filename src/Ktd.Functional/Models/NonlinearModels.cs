namespace Ktd.Functional;

internal sealed class FunctionModel<TObservation>(IReadOnlyList<double> initial, ValueFunction<TObservation> value)
    : Model<TObservation>(initial.Count, "model", initial)
{
    internal override double Compute(ReadOnlySpan<double> parameters, TObservation observation) => value(parameters, observation);
}

internal sealed class BatchedModel<TObservation>(IReadOnlyList<double> initial, BatchValueFunction<TObservation> function)
    : Model<TObservation>(initial.Count, "model", initial)
{
    internal override bool IsBatched => true;

    internal override double Compute(ReadOnlySpan<double> parameters, TObservation observation)
    {
        var value = 0.0;
        ComputeBatch(new(parameters, 0, [], new(ref value)), observation);
        return value;
    }

    internal override void ComputeBatch(Batch batch, TObservation observation)
    {
        // A value that the function forgets must be an error, not the last call's.
        batch.Values.Fill(double.NaN);
        function(batch.Parameters, observation, batch.Values);
    }
}

internal sealed class AdaptedModel<TSource, TObservation>(Model<TObservation> inner, Func<TSource, TObservation> convert)
    : Model<TSource>(inner.ParameterCount, "model", inner.InitialParameters)
{
    internal override bool IsBatched => inner.IsBatched;

    internal override int MemoLength => inner.MemoLength;

    internal override double Compute(ReadOnlySpan<double> parameters, TSource observation) =>
        inner.Compute(parameters, convert(observation));

    internal override void ComputeBatch(Batch batch, TSource observation) => inner.ComputeBatch(batch, convert(observation));

    internal override void Describe(IDescription description)
    {
        description.Add("model", "adapted");
        inner.Describe(description);
    }
}

internal sealed class PerActionModel<TObservation, TAction>(Model<TObservation> inner, ItemIndex<TAction> actions)
    : Model<(TObservation State, TAction Action)>(
        (double)inner.ParameterCount * actions.Count, "per-action model", Copies(inner, actions.Count))
    where TAction : notnull
{
    internal override bool IsBatched => inner.IsBatched;

    internal override int MemoLength => inner.MemoLength;

    internal override double Compute(ReadOnlySpan<double> parameters, (TObservation State, TAction Action) observation) =>
        inner.Compute(parameters.Slice(OffsetOf(observation.Action), inner.ParameterCount), observation.State);

    internal override void ComputeBatch(Batch batch, (TObservation State, TAction Action) observation) =>
        inner.ComputeBatch(batch.Slice(OffsetOf(observation.Action), inner.ParameterCount), observation.State);

    internal override void Describe(IDescription description)
    {
        description.AddItems("actions", actions.Items);
        inner.Describe(description);
    }

    private static double[] Copies(Model<TObservation> inner, int count)
    {
        ModelSize.Checked((double)inner.ParameterCount * count, "per-action model");
        return [.. Enumerable.Repeat(inner.InitialParameters, count).SelectMany(block => block)];
    }

    private int OffsetOf(TAction action) => actions.IndexOf(action) * inner.ParameterCount;
}
