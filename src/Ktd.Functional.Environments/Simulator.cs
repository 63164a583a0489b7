namespace Ktd.Functional.Environments;

/// <summary>
/// A process with no choices to make, as two pure functions. Make one with <see cref="Simulator"/> or by deriving.
/// A simulator holds no state itself, so threads can share it.
/// </summary>
public abstract class Simulator<TObservation>
{
    /// <summary>The first state of an episode, and the source to draw from next.</summary>
    public abstract (TObservation State, RandomSource Next) Start(RandomSource random);

    /// <summary>One step from a state, and the source to draw from next.</summary>
    public abstract (Outcome<TObservation> Outcome, RandomSource Next) Step(TObservation state, RandomSource random);

    /// <summary>One episode after another, lazily and in constant memory.</summary>
    /// <param name="random">Episode k draws from its k-th fork, so a longer run begins with the shorter one.</param>
    /// <param name="episodes">How many; endless by default.</param>
    /// <param name="maxSteps">An episode that lasts this long is truncated.</param>
    public IEnumerable<Transition<TObservation>> Transitions(RandomSource random, int? episodes = null, int? maxSteps = null)
    {
        Check.Limits(episodes, maxSteps);
        return Episodes.Sources(random, episodes).SelectMany(source => Episode(source, maxSteps));
    }

    internal IEnumerable<Transition<TObservation>> Episode(RandomSource random, int? maxSteps)
    {
        (var state, random) = Start(random);
        var ending = Ending.Continuing;
        for (var steps = 1L; ending == Ending.Continuing; steps++)
        {
            (var outcome, random) = Step(state, random);
            ending = Episodes.Cap(outcome.Ending, steps, maxSteps);
            yield return new(state, outcome.Reward, outcome.NextState, ending);
            state = outcome.NextState;
        }
    }
}

/// <summary>Makes simulators from pure functions.</summary>
public static class Simulator
{
    /// <summary>A process with no choices to make.</summary>
    public static Simulator<TObservation> Create<TObservation>(
        Func<RandomSource, (TObservation State, RandomSource Next)> start,
        Func<TObservation, RandomSource, (Outcome<TObservation> Outcome, RandomSource Next)> step) =>
        new Process<TObservation>(start, step);

    /// <summary>A process that is steered by actions.</summary>
    public static Simulator<TObservation, TAction> Create<TObservation, TAction>(
        IEnumerable<TAction> actions,
        Func<RandomSource, (TObservation State, RandomSource Next)> start,
        Func<TObservation, TAction, RandomSource, (Outcome<TObservation> Outcome, RandomSource Next)> step) =>
        new Controlled<TObservation, TAction>(actions, start, step);

    private sealed class Process<TObservation>(
        Func<RandomSource, (TObservation, RandomSource)> start,
        Func<TObservation, RandomSource, (Outcome<TObservation>, RandomSource)> step) : Simulator<TObservation>
    {
        public override (TObservation State, RandomSource Next) Start(RandomSource random) => start(random);

        public override (Outcome<TObservation> Outcome, RandomSource Next) Step(TObservation state, RandomSource random) =>
            step(state, random);
    }

    private sealed class Controlled<TObservation, TAction>(
        IEnumerable<TAction> actions,
        Func<RandomSource, (TObservation, RandomSource)> start,
        Func<TObservation, TAction, RandomSource, (Outcome<TObservation>, RandomSource)> step) : Simulator<TObservation, TAction>(actions)
    {
        public override (TObservation State, RandomSource Next) Start(RandomSource random) => start(random);

        public override (Outcome<TObservation> Outcome, RandomSource Next) Step(TObservation state, TAction action, RandomSource random) =>
            step(state, action, random);
    }
}

/// <summary>The rules that every stream of episodes shares.</summary>
internal static class Episodes
{
    public static IEnumerable<RandomSource> Sources(RandomSource random, int? episodes)
    {
        for (var episode = 0L; episodes is null || episode < episodes; episode++)
        {
            yield return random.Fork(episode);
        }
    }

    /// <summary>Termination on the last allowed step is still termination.</summary>
    public static Ending Cap(Ending ending, long steps, int? maxSteps) =>
        ending == Ending.Continuing && steps >= maxSteps ? Ending.Truncated : ending;
}
