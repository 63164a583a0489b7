namespace Ktd.Functional;

/// <summary>One pass over a stream of any kind. Without a schedule it is a fold, which owes a state even for no inputs.</summary>
internal sealed class Scanner<TState, TInput>(Reducer<TState, TInput> reducer, Func<TInput, long, bool>? isDue)
{
    private readonly Workspace<TState, TInput> workspace = reducer.Open(reducer.Initial);

    /// <summary>How many inputs it has taken.</summary>
    public long Count { get; private set; }

    public bool OwesFinalState { get; private set; } = isDue is null;

    /// <summary>Takes an input, and says whether a state is due.</summary>
    public bool Add(TInput input)
    {
        workspace.Add(input, Count);
        Count++;
        OwesFinalState = isDue is null || !isDue(input, Count);
        return !OwesFinalState;
    }

    public TState Freeze() => workspace.Freeze();
}
