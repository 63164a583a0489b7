namespace Ktd.Functional;

/// <summary>
/// The workspace of a learner whose state is too large to copy at each step. The first write after a freeze goes to a
/// copy, and later writes overwrite that copy. A commit may also put its work off until <see cref="Flush"/>.
/// </summary>
internal abstract class CopyOnWriteWorkspace<TState, TInput>(TState start) : Workspace<TState, TInput>
{
    /// <summary>The state so far, less any work that was put off. To write into it, call <see cref="Own"/>.</summary>
    protected TState State { get; set; } = start;

    /// <summary>Whether <see cref="State"/> is a copy that nobody else holds.</summary>
    protected bool IsOwned { get; private set; }

    public sealed override TState Peek()
    {
        Flush();
        return State;
    }

    public sealed override TState Freeze()
    {
        Flush();
        IsOwned = false;
        return State;
    }

    public sealed override TState Close()
    {
        var last = Freeze();
        Release();
        return last;
    }

    /// <summary>The state, copied first if anybody else may hold it.</summary>
    protected TState Own()
    {
        if (!IsOwned)
        {
            State = Copy(State);
            IsOwned = true;
        }

        return State;
    }

    /// <summary>A state that may be overwritten. It need not hold the parts that the next write replaces whole.</summary>
    protected abstract TState Copy(TState shared);

    /// <summary>
    /// Brings <see cref="State"/> up to date with every commit. Cannot fail. It also runs after a step that failed, and
    /// between a step's two phases, so it must neither apply nor disturb a step that is only prepared.
    /// </summary>
    protected virtual void Flush()
    {
    }

    /// <summary>Gives back scratch space at the end of the run.</summary>
    protected virtual void Release()
    {
    }
}
