namespace Ktd.Functional;

public static partial class Learner
{
    private const int DefaultMaxIdle = 1_000_000;

    /// <summary>
    /// One learner for many episodes whose transitions arrive mixed. Without process noise, linear KTD, XKTD, LSTD and their
    /// summarisers end where they would have with one episode after another.
    /// </summary>
    /// <param name="learner">A named learner or a summariser, resumed or with diagnostics if you like.</param>
    /// <param name="key">An input's episode. Each key's inputs must be in order. After an ending, its next input starts anew.</param>
    /// <param name="transition">An input's transition.</param>
    /// <param name="maxIdle">An episode is truncated once this many inputs have passed without it, so no more are ever open.</param>
    /// <exception cref="KtdException">The learner is XKTD on a nonlinear model, or is not one of the library's.</exception>
    public static Reducer<Interleaved<TKey, TState>, TInput> Interleave<TState, TTransition, TInput, TKey>(
        this Reducer<TState, TTransition> learner,
        Func<TInput, TKey> key,
        Func<TInput, TTransition> transition,
        int maxIdle = DefaultMaxIdle)
        where TTransition : struct, ITransition =>
        Interleave(learner, key, new TransitionFold<TInput, TTransition>(transition), maxIdle);

    /// <summary>
    /// <c>Interleave</c> for inputs that have no next state. Each step is held until its key's next one arrives, so give each its
    /// own array. The last step of a truncated or idle episode only supplies a next state.
    /// </summary>
    public static Reducer<Interleaved<TKey, TState>, TInput> InterleaveSteps<TState, TObservation, TInput, TKey>(
        this Reducer<TState, Transition<TObservation>> learner,
        Func<TInput, TKey> key,
        Func<TInput, TimeStep<TObservation>> step,
        int maxIdle = DefaultMaxIdle) =>
        Interleave(learner, key, StateSteps(null, (bool _, TInput input) => step(input)), maxIdle);

    /// <summary><c>InterleaveSteps</c> with actions.</summary>
    public static Reducer<Interleaved<TKey, TState>, TInput> InterleaveSteps<TState, TObservation, TAction, TInput, TKey>(
        this Reducer<TState, Transition<TObservation, TAction>> learner,
        Func<TInput, TKey> key,
        Func<TInput, TimeStep<TObservation, TAction>> step,
        int maxIdle = DefaultMaxIdle) =>
        Interleave(learner, key, ActionSteps(null, (bool _, TInput input) => step(input)), maxIdle);

    /// <summary>
    /// <c>InterleaveSteps</c> where a state also draws on its episode's past. Each episode folds its own <paramref name="memory"/>,
    /// and <paramref name="step"/> sees it as it was before the input. Read one with <c>StateOf(memory, state, key)</c>.
    /// </summary>
    public static Reducer<Interleaved<TKey, TState>, TInput> InterleaveSteps<TState, TObservation, TInput, TKey, TMemory>(
        this Reducer<TState, Transition<TObservation>> learner,
        Func<TInput, TKey> key,
        Reducer<TMemory, TInput> memory,
        Func<TMemory, TInput, TimeStep<TObservation>> step,
        int maxIdle = DefaultMaxIdle) =>
        Interleave(learner, key, StateSteps(memory, step), maxIdle);

    /// <summary><c>InterleaveSteps</c> with a memory and actions.</summary>
    public static Reducer<Interleaved<TKey, TState>, TInput> InterleaveSteps<TState, TObservation, TAction, TInput, TKey, TMemory>(
        this Reducer<TState, Transition<TObservation, TAction>> learner,
        Func<TInput, TKey> key,
        Reducer<TMemory, TInput> memory,
        Func<TMemory, TInput, TimeStep<TObservation, TAction>> step,
        int maxIdle = DefaultMaxIdle) =>
        Interleave(learner, key, ActionSteps(memory, step), maxIdle);

    private static InterleavedReducer<TKey, TState, TInput, TTransition> Interleave<TState, TTransition, TInput, TKey>(
        Reducer<TState, TTransition> learner, Func<TInput, TKey> key, EpisodeFold<TInput, TTransition> fold, int maxIdle)
        where TTransition : struct => new(learner, key, fold, maxIdle);

    // Steps without actions are paired as if each had the same one.
    private static StepFold<TInput, TMemory, TObservation, bool, Transition<TObservation>> StateSteps<TInput, TMemory, TObservation>(
        Reducer<TMemory, TInput>? memory, Func<TMemory, TInput, TimeStep<TObservation>> stepOf)
    {
        TimeStep<TObservation, bool> WithAction(TMemory remembered, TInput input)
        {
            var (state, reward, ending) = stepOf(remembered, input);
            return new(state, false, reward, ending);
        }

        return new(memory, WithAction, transition => transition.WithoutActions());
    }

    private static EpisodeFold<TInput, Transition<TObservation, TAction>> ActionSteps<TInput, TMemory, TObservation, TAction>(
        Reducer<TMemory, TInput>? memory, Func<TMemory, TInput, TimeStep<TObservation, TAction>> stepOf) =>
        new StepFold<TInput, TMemory, TObservation, TAction, Transition<TObservation, TAction>>(memory, stepOf, transition => transition);
}
