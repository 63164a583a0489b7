using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// Pairs each time step with the one after it, lazily. A stream that stops in mid-episode counts as truncated, so a
/// continuing transition is held back until one more step shows that the episode does go on. States are kept, not
/// copied, so do not overwrite one that you have yielded.
/// </summary>
public static class TimeSteps
{
    /// <summary>The transitions between consecutive steps of each episode.</summary>
    public static IEnumerable<Transition<TObservation>> ToTransitions<TObservation>(this IEnumerable<TimeStep<TObservation>> steps) =>
        Pair<TimeStep<TObservation>, Transition<TObservation>>(steps);

    /// <summary>The transitions between consecutive steps of each episode, each with its next action.</summary>
    public static IEnumerable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(this IEnumerable<TimeStep<TObservation, TAction>> steps) =>
        Pair<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>(steps);

    /// <inheritdoc cref="ToTransitions{TObservation}(IEnumerable{TimeStep{TObservation}})"/>
    public static IAsyncEnumerable<Transition<TObservation>> ToTransitions<TObservation>(this IAsyncEnumerable<TimeStep<TObservation>> steps) =>
        PairAsync<TimeStep<TObservation>, Transition<TObservation>>(steps, default);

    /// <inheritdoc cref="ToTransitions{TObservation, TAction}(IEnumerable{TimeStep{TObservation, TAction}})"/>
    public static IAsyncEnumerable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(
        this IAsyncEnumerable<TimeStep<TObservation, TAction>> steps) =>
        PairAsync<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>(steps, default);

    /// <inheritdoc cref="ToTransitions{TObservation}(IEnumerable{TimeStep{TObservation}})"/>
    public static IObservable<Transition<TObservation>> ToTransitions<TObservation>(this IObservable<TimeStep<TObservation>> steps) =>
        new PairedObservable<TimeStep<TObservation>, Transition<TObservation>>(steps);

    /// <inheritdoc cref="ToTransitions{TObservation, TAction}(IEnumerable{TimeStep{TObservation, TAction}})"/>
    public static IObservable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(this IObservable<TimeStep<TObservation, TAction>> steps) =>
        new PairedObservable<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>(steps);

    private static IEnumerable<TTransition> Pair<TStep, TTransition>(IEnumerable<TStep> steps)
        where TStep : struct, ITimeStep<TStep, TTransition>
    {
        var pairing = new Pairing<TStep, TTransition>();
        foreach (var step in steps.Select(step => (TStep?)step).Append(default(TStep?)))
        {
            foreach (var transition in pairing.Take(step))
            {
                yield return transition;
            }
        }
    }

    private static async IAsyncEnumerable<TTransition> PairAsync<TStep, TTransition>(
        IAsyncEnumerable<TStep> steps, [EnumeratorCancellation] CancellationToken cancellation)
        where TStep : struct, ITimeStep<TStep, TTransition>
    {
        var pairing = new Pairing<TStep, TTransition>();
        await foreach (var step in steps.Select(step => (TStep?)step).Append(default(TStep?)).WithCancellation(cancellation).ConfigureAwait(false))
        {
            foreach (var transition in pairing.Take(step))
            {
                yield return transition;
            }
        }
    }

    private sealed class Pairing<TStep, TTransition>
        where TStep : struct, ITimeStep<TStep, TTransition>
    {
        private readonly List<TTransition> ready = [];
        private TStep? older;
        private TStep? newer;

        /// <summary>The transitions that a step settles; null is the end of the stream. The list is reused.</summary>
        public List<TTransition> Take(TStep? step)
        {
            ready.Clear();
            Shift(step);
            if (step is { Ending: not Ending.Continuing } last)
            {
                // Only a terminated step is a transition of its own, and any unknown ending is left for the learner to refuse.
                var stands = last.Ending != Ending.Truncated;
                Shift(stands ? last : null);
                if (stands)
                {
                    ready.Add(last.Into(last, last.Ending));
                }

                (older, newer) = (null, null);
            }

            return ready;
        }

        private void Shift(TStep? step)
        {
            if (older is { } from && newer is { } to)
            {
                ready.Add(from.Into(to, step is null ? Ending.Truncated : Ending.Continuing));
            }

            (older, newer) = (newer, step);
        }
    }

    private sealed class PairedObservable<TStep, TTransition>(IObservable<TStep> steps) : IObservable<TTransition>
        where TStep : struct, ITimeStep<TStep, TTransition>
    {
        public IDisposable Subscribe(IObserver<TTransition> observer) => steps.Subscribe(new Observer(observer));

        private sealed class Observer(IObserver<TTransition> observer) : IObserver<TStep>
        {
            private readonly Pairing<TStep, TTransition> pairing = new();

            public void OnNext(TStep value) => pairing.Take(value).ForEach(observer.OnNext);

            public void OnError(Exception error) => observer.OnError(error);

            public void OnCompleted()
            {
                pairing.Take(null).ForEach(observer.OnNext);
                observer.OnCompleted();
            }
        }
    }
}
