using FsCheck;
using static Ktd.Functional.Laws.Faults;

namespace Ktd.Functional.Laws;

/// <summary>What makes it safe for episodes to run at once. Tolerances are relative, as in <see cref="KalmanLaws"/>.</summary>
public static class InterleavingLaws
{
    /// <summary>For linear KTD, XKTD and LSTD without process noise, any interleaving of the episodes equals the ordered fold.</summary>
    public static Law EqualsOrderedFold<TState, TInput>(
        Reducer<TState, TInput> learner, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TInput : struct, ITransition => EqualsOrderedFold(learner, state => state, logs, tolerance);

    /// <summary>The summary of any interleaving gives the same state as that of the ordered log.</summary>
    public static Law EqualsOrderedSummary<TState, TInput>(
        Summariser<TState, TInput> summariser, Arbitrary<TInput[]> logs, double tolerance = Tolerance)
        where TState : class
        where TInput : struct, ITransition => EqualsOrderedFold(summariser, summary => summariser.ToState(summary), logs, tolerance);

    private static Law EqualsOrderedFold<TState, TInput, TCompared>(
        Reducer<TState, TInput> reducer, Func<TState, TCompared> compared, Arbitrary<TInput[]> logs, double tolerance)
        where TInput : struct, ITransition
    {
        var interleaved = reducer.Interleave(((int Episode, TInput Transition) input) => input.Episode, input => input.Transition);
        return Law.ForAll("Any interleaving equals the ordered fold", Generate.Both(Generate.Seeds, logs), test =>
        {
            var (seed, log) = test;
            var mixed = interleaved.Fold(Mix(log, seed));
            return StatesApart(compared(mixed.State), compared(reducer.Fold(log)), tolerance);
        });
    }

    /// <summary>Takes each next transition from an unfinished episode that the seed chooses.</summary>
    private static IEnumerable<(int, TInput)> Mix<TInput>(TInput[] log, int seed)
        where TInput : ITransition
    {
        var unfinished = Episode.Split(log).Select((episode, key) => (Key: key, Left: new Queue<TInput>(episode))).ToList();
        var random = RandomSource.FromSeed(seed);
        while (unfinished.Count > 0)
        {
            (var chosen, random) = random.NextInt(unfinished.Count);
            var (key, rest) = unfinished[chosen];
            yield return (key, rest.Dequeue());
            if (rest.Count == 0)
            {
                unfinished.RemoveAt(chosen);
            }
        }
    }
}
