namespace Ktd.Functional;

/// <summary>
/// A private, mutable stand-in for a reducer's state, so that a run of steps need not copy it each time. A step has two
/// phases, so that a failure anywhere in a composition leaves every part at its last good state.
/// </summary>
internal abstract class Workspace<TState, TInput>
{
    /// <summary>Does all that can fail. The state stays as it was.</summary>
    public abstract void Prepare(in TInput input);

    /// <summary>Applies the step that was just prepared. Cannot fail.</summary>
    public abstract void Commit();

    /// <summary>The current state, for keeps: the next commit writes elsewhere.</summary>
    public abstract TState Freeze();

    /// <summary>The current state, to read before the next commit and not to keep.</summary>
    public virtual TState Peek() => Freeze();

    /// <summary>Ends the run, and gives back scratch space. Skipping it costs only an allocation later.</summary>
    public virtual TState Close() => Freeze();

    /// <summary>One step of a stream. A failure gains its index and the last good state.</summary>
    public void Add(in TInput input, long index)
    {
        try
        {
            Prepare(input);
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            throw new FoldException<TState>(index, Freeze(), failure);
        }

        Commit();
    }
}

/// <summary>For a reducer that has only its pure step.</summary>
internal sealed class StepWorkspace<TState, TInput>(Reducer<TState, TInput> reducer, TState state) : Workspace<TState, TInput>
{
    private TState pending = default!;

    public override void Prepare(in TInput input) => pending = reducer.Step(state, input);

    public override void Commit() => state = pending;

    public override TState Freeze() => state;
}
