namespace Ktd.Functional;

/// <summary>
/// Reads XKTD's rows as white observations of θ, given each episode's trace. A filter without coloured noise can then take them
/// in any order. The trace treats θ as fixed over the episode, so under process noise this is an approximation.
/// </summary>
internal sealed class WhiteningReader<TInput>(int dimension, RowReader<TInput> reader, double lambda) : RowReader<Traced<TInput>>
{
    private readonly SumRow trace = new(dimension + 1, isSparse: false);

    public override BellmanRow Read(ReadOnlySpan<double> parameters, in Traced<TInput> input)
    {
        var (transition, slot) = input;
        var coloured = reader.Read(parameters, transition);
        trace.Load(slot.Before?.Values);
        var noise = Whitening.Whiten(trace, slot.Before?.Variance, coloured, lambda);

        var features = trace.Values[..dimension];
        Require.Features(features);
        var reward = Require.Finite(trace.Values[dimension], "episode's return");
        Row.Load(new FeatureVector(features), default, coloured.Terms with { Reward = reward, Discount = 0, Variance = noise.Total });

        var variance = Whitening.Advance(trace, noise);
        trace.DropVanished();
        slot.After = coloured.EndsEpisode ? null : EpisodeTrace.CopyOf(trace.Values, variance);
        return Row;
    }
}
