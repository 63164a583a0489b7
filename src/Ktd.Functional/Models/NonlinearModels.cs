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
        ComputeBatch(parameters, observation, new Span<double>(ref value));
        return value;
    }

    internal override void ComputeBatch(ReadOnlySpan<double> parameters, TObservation observation, Span<double> values)
    {
        // A value that the function forgets must be an error, not the last call's.
        values.Fill(double.NaN);
        function(parameters, observation, values);
    }
}

internal sealed class AdaptedModel<TSource, TObservation>(Model<TObservation> inner, Func<TSource, TObservation> convert)
    : Model<TSource>(inner.ParameterCount, "model", inner.InitialParameters)
{
    internal override bool IsBatched => inner.IsBatched;

    internal override double Compute(ReadOnlySpan<double> parameters, TSource observation) => inner.Compute(parameters, convert(observation));

    internal override void ComputeBatch(ReadOnlySpan<double> parameters, TSource observation, Span<double> values) =>
        inner.ComputeBatch(parameters, convert(observation), values);
}

internal sealed class PerActionModel<TObservation, TAction>(Model<TObservation> inner, ItemIndex<TAction> actions)
    : Model<(TObservation State, TAction Action)>((double)inner.ParameterCount * actions.Count, "per-action model", Copies(inner, actions.Count))
    where TAction : notnull
{
    internal override bool IsBatched => inner.IsBatched;

    internal override double Compute(ReadOnlySpan<double> parameters, (TObservation State, TAction Action) observation) =>
        inner.Compute(BlockOf(parameters, observation.Action), observation.State);

    internal override void ComputeBatch(ReadOnlySpan<double> parameters, (TObservation State, TAction Action) observation, Span<double> values) =>
        inner.ComputeBatch(BlockOf(parameters, observation.Action), observation.State, values);

    private static double[] Copies(Model<TObservation> inner, int count)
    {
        Require.ParameterCount((double)inner.ParameterCount * count, "per-action model");
        return [.. Enumerable.Repeat(inner.InitialParameters, count).SelectMany(block => block)];
    }

    private ReadOnlySpan<double> BlockOf(ReadOnlySpan<double> parameters, TAction action)
    {
        var length = parameters.Length / actions.Count;
        return parameters.Slice(actions.IndexOf(action) * length, length);
    }
}
