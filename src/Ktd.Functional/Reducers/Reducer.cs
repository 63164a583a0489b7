using LanguageExt;

namespace Ktd.Functional;

/// <summary>
/// An initial state and a pure step. Every learner is one; make your own with <see cref="Reducer.Create"/> or by
/// deriving. A reducer holds no state itself, so threads can share it.
/// </summary>
/// <typeparam name="TState">What has been learned so far, as an immutable value.</typeparam>
/// <typeparam name="TInput">What it learns from, usually a transition.</typeparam>
public abstract partial class Reducer<TState, TInput>
{
    /// <summary>The state before any input.</summary>
    public abstract TState Initial { get; }

    /// <summary>The state after one more input. The old state stays valid.</summary>
    /// <exception cref="KtdException">The input cannot be used.</exception>
    public abstract TState Step(TState state, TInput input);

    /// <summary>The state after a gap in the stream, as if the last transition had been truncated.</summary>
    public virtual TState EndEpisode(TState state) => state;

    /// <summary>The state after all the inputs: the same bits as repeated <see cref="Step"/>, without a copy for each.</summary>
    /// <exception cref="FoldException{TState}">An input cannot be used.</exception>
    public TState Fold(IEnumerable<TInput> inputs)
    {
        var workspace = Open(Initial);
        var index = 0L;
        foreach (var input in inputs)
        {
            workspace.Add(input, index++);
        }

        return workspace.Close();
    }

    /// <summary>
    /// <see cref="Step"/>, with its <see cref="KtdException"/> returned instead of thrown. As in a fold, any other exception
    /// from your own code comes back inside one of kind <see cref="ErrorKind.InvalidInput"/>.
    /// </summary>
    public Fin<TState> TryStep(TState state, TInput input) => Fail.Catch(() =>
    {
        try
        {
            return Step(state, input);
        }
        catch (Exception failure) when (failure is not KtdException && Fail.MayBlameInput(failure))
        {
            throw new KtdException(ErrorKind.InvalidInput, failure.Message, failure);
        }
    });

    /// <summary><see cref="Fold(IEnumerable{TInput})"/>, with its <see cref="FoldException{TState}"/> returned instead of thrown.</summary>
    public Fin<TState> TryFold(IEnumerable<TInput> inputs) => Fail.Catch(() => Fold(inputs));

    internal virtual Workspace<TState, TInput> Open(TState state) => new StepWorkspace<TState, TInput>(this, state);

    /// <summary>The step of a reducer that overrides <see cref="Open"/>, so that its maths is written once.</summary>
    private protected TState StepInWorkspace(TState state, in TInput input)
    {
        var workspace = Open(state);
        workspace.Prepare(input);
        workspace.Commit();
        return workspace.Close();
    }
}

/// <summary>Makes reducers.</summary>
public static class Reducer
{
    /// <summary>
    /// A reducer from an initial state and a pure step. Where the state is a <see cref="Belief"/> or a Kalman learner's state,
    /// ending an episode clears its coloured noise.
    /// </summary>
    public static Reducer<TState, TInput> Create<TState, TInput>(TState initial, Func<TState, TInput, TState> step) =>
        new FunctionReducer<TState, TInput>(initial, step, WithoutEpisode);

    private static TState WithoutEpisode<TState>(TState state) => state is IRemembersEpisode<TState> open ? open.WithoutEpisode() : state;
}

internal sealed class FunctionReducer<TState, TInput>(TState initial, Func<TState, TInput, TState> step, Func<TState, TState> endEpisode)
    : Reducer<TState, TInput>
{
    public override TState Initial => initial;

    public override TState Step(TState state, TInput input) => step(state, input);

    public override TState EndEpisode(TState state) => endEpisode(state);
}

/// <summary>A reducer that is defined by its workspace.</summary>
internal sealed class WorkspaceReducer<TState, TInput>(
    TState initial, Func<TState, Workspace<TState, TInput>> open, Func<TState, TState> endEpisode) : Reducer<TState, TInput>
{
    public override TState Initial => initial;

    public override TState Step(TState state, TInput input) => StepInWorkspace(state, input);

    public override TState EndEpisode(TState state) => endEpisode(state);

    internal override Workspace<TState, TInput> Open(TState state) => open(state);
}
