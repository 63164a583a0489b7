namespace Ktd.Functional.Orleans;

/// <summary>A key's state after a batch, before it is stored.</summary>
/// <param name="State">The reducer's state.</param>
/// <param name="Checkpoint">Its bytes.</param>
/// <param name="Innovations">The means over this batch alone, if the reducer has diagnostics.</param>
internal sealed record LearnedBatch(object? State, byte[] Checkpoint, BatchInnovations? Innovations);

internal readonly record struct BatchInnovations(double MeanError, double MeanNormalisedSquare);

/// <summary>A hosted reducer with its types hidden from the grain.</summary>
internal interface IBatchLearner
{
    string Name { get; }

    string? StorageName { get; }

    /// <summary>The state that a checkpoint holds, or the initial one.</summary>
    object? Load(byte[]? checkpoint);

    /// <exception cref="BatchRefusedException">An input cannot be used.</exception>
    LearnedBatch Learn(object? state, Array inputs);
}

internal sealed class BatchLearner<TState, TInput>(HostedReducer<TState, TInput> hosted) : IBatchLearner
{
    public string Name => hosted.Name;

    public string? StorageName => hosted.Options.StorageName;

    public object? Load(byte[]? checkpoint) => hosted.Load(checkpoint);

    public LearnedBatch Learn(object? state, Array inputs)
    {
        var before = (TState)state!;
        var after = Fold(before, inputs as TInput[] ?? throw WrongType(inputs));
        var innovations = hosted.Options.Diagnostics is { } find ? Between(find(before), find(after)) : null;
        return new(after, hosted.Checkpointer.Save(after), innovations);
    }

    /// <summary>Diagnostics are running means, so a batch's own follow from those before and after it.</summary>
    private static BatchInnovations? Between(Diagnostics before, Diagnostics after)
    {
        var added = after.Count - before.Count;
        double OfBatch(double earlier, double later) => earlier + ((later - earlier) * after.Count / added);
        return added > 0
            ? new(OfBatch(before.MeanError, after.MeanError), OfBatch(before.MeanNormalisedSquare, after.MeanNormalisedSquare))
            : null;
    }

    private TState Fold(TState state, TInput[] inputs)
    {
        try
        {
            return hosted.Reducer.Resume(state).Fold(inputs);
        }
        catch (FoldException<TState> failure)
        {
            throw new BatchRefusedException(failure.Kind, failure.Message, failure.Index);
        }
    }

    private BatchRefusedException WrongType(Array inputs) => new(
        ErrorKind.InvalidInput,
        $"The reducer '{Name}' takes {typeof(TInput)} on this silo, but the batch holds {inputs.GetType().GetElementType()}.",
        index: null);
}
