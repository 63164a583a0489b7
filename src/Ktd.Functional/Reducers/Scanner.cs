namespace Ktd.Functional;

/// <summary>One pass over a stream of any kind. Without a schedule it is a fold, which owes a state even for no inputs.</summary>
internal sealed class Scanner<TState, TInput>(Reducer<TState, TInput> reducer, Func<TInput, long, bool>? isDue)
{
    private readonly Workspace<TState, TInput> workspace = reducer.Open(reducer.Initial);
    private long seen;

    public bool OwesFinalState { get; private set; } = isDue is null;

    /// <summary>Takes an input, and says whether a state is due.</summary>
    public bool Add(TInput input)
    {
        workspace.Add(input, seen++);
        OwesFinalState = isDue is null || !isDue(input, seen);
        return !OwesFinalState;
    }

    public TState Freeze() => workspace.Freeze();
}
