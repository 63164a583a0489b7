using FsCheck;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>What may enter a state that is extended with its episode's past. They suit a memory of your own too.</summary>
public static class MemoryLaws
{
    /// <summary>A step's state is the same whatever that step earns, however it ends, and whatever follows it.</summary>
    /// <param name="statesOf">Gives the extended state of each transition of a log.</param>
    /// <param name="logs">The logs to try.</param>
    public static Law SeesNoFuture<TObservation, TState>(
        Func<Transition<TObservation>[], TState[]> statesOf, Arbitrary<Transition<TObservation>[]> logs) =>
        Law.ForAll("Nothing from a step's future enters its state", logs, log =>
        {
            var states = statesOf(log);
            return First(log.Select((step, t) =>
            {
                var otherwise = step with { Reward = step.Reward == 0 ? 1 : 0, NextState = step.State, Ending = Ending.Terminated };
                return Differ(statesOf([.. log[..t], otherwise])[t], states[t], $"State {t} changes with what comes after it.");
            }));
        });

    /// <summary>An episode's states are the same as if it were alone in its log.</summary>
    /// <inheritdoc cref="SeesNoFuture" path="/param"/>
    public static Law SeesNoOtherEpisode<TObservation, TState>(
        Func<Transition<TObservation>[], TState[]> statesOf, Arbitrary<Transition<TObservation>[]> logs) =>
        Law.ForAll("Nothing from another episode enters a state", logs, log =>
        {
            TState[] apart = [.. Episode.Split(log).SelectMany(episode => statesOf([.. episode]))];
            return Differ(statesOf(log), apart, $"The states differ from those of each episode alone.");
        });
}
