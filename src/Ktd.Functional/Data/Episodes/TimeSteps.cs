using System.Runtime.CompilerServices;

namespace Ktd.Functional;

/// <summary>
/// Pairs each time step with the one after it, lazily. A stream that stops in mid-episode counts as truncated, so a
/// continuing transition is held back until one more step shows that the episode does go on. The last step of a truncated
/// episode only supplies a next state, but a <c>TransitionLog</c> of the result counts its reward too. States are kept, not
/// copied, so do not overwrite one that you have yielded.
/// </summary>
public static class TimeSteps
{
    private static readonly EpisodeRules Rules = new() { LastRowsCount = false, MayStayOpen = false };

    /// <summary>The transitions between consecutive steps of each episode.</summary>
    public static IEnumerable<Transition<TObservation>> ToTransitions<TObservation>(this IEnumerable<TimeStep<TObservation>> steps) =>
        Paired(steps, StatePairing<TObservation>);

    /// <summary>The transitions between consecutive steps of each episode, each with its next action.</summary>
    public static IEnumerable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(
        this IEnumerable<TimeStep<TObservation, TAction>> steps) => Paired(steps, ActionPairing<TObservation, TAction>);

    /// <inheritdoc cref="ToTransitions{TObservation}(IEnumerable{TimeStep{TObservation}})"/>
    public static IAsyncEnumerable<Transition<TObservation>> ToTransitions<TObservation>(
        this IAsyncEnumerable<TimeStep<TObservation>> steps) => PairAsync(steps, StatePairing<TObservation>, default);

    /// <inheritdoc cref="ToTransitions{TObservation, TAction}(IEnumerable{TimeStep{TObservation, TAction}})"/>
    public static IAsyncEnumerable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(
        this IAsyncEnumerable<TimeStep<TObservation, TAction>> steps) => PairAsync(steps, ActionPairing<TObservation, TAction>, default);

    /// <inheritdoc cref="ToTransitions{TObservation}(IEnumerable{TimeStep{TObservation}})"/>
    public static IObservable<Transition<TObservation>> ToTransitions<TObservation>(this IObservable<TimeStep<TObservation>> steps) =>
        new PairedObservable<TimeStep<TObservation>, Transition<TObservation>>(steps, StatePairing<TObservation>);

    /// <inheritdoc cref="ToTransitions{TObservation, TAction}(IEnumerable{TimeStep{TObservation, TAction}})"/>
    public static IObservable<Transition<TObservation, TAction>> ToTransitions<TObservation, TAction>(
        this IObservable<TimeStep<TObservation, TAction>> steps) =>
        new PairedObservable<TimeStep<TObservation, TAction>, Transition<TObservation, TAction>>(
            steps, ActionPairing<TObservation, TAction>);

    internal static LogRow<TState, TAction> ToRow<TState, TAction>(this TimeStep<TState, TAction> step, RowKind kind) =>
        new() { Kind = kind, State = step.State, Action = step.Action, HasAction = true, Reward = step.Reward, Flag = step.Ending };

    private static Pairing<TimeStep<TState>, Transition<TState>> StatePairing<TState>() =>
        NewPairing((TimeStep<TState> step) => step.WithAction(default(ValueTuple)), transition => transition.WithoutActions());

    private static Pairing<TimeStep<TState, TAction>, Transition<TState, TAction>> ActionPairing<TState, TAction>() =>
        NewPairing((TimeStep<TState, TAction> step) => step, transition => transition);

    private static Pairing<TStep, TTransition> NewPairing<TStep, TTransition, TState, TAction>(
        Func<TStep, TimeStep<TState, TAction>> read, Func<Transition<TState, TAction>, TTransition> write)
        where TStep : struct
    {
        var cutter = new EpisodeCutter<TState, TAction>(Rules, (_, _) => true, new());
        var ready = new List<TTransition>();
        return given =>
        {
            if (given is { } next)
            {
                var step = read(next);
                cutter.Take(step.ToRow(step.Ending == Ending.Truncated ? RowKind.Final : RowKind.Step));
            }
            else
            {
                cutter.Finish();
            }

            ready.Clear();
            foreach (var transition in cutter.Settled)
            {
                ready.Add(write(transition));
            }

            return ready;
        };
    }

    private static PairedSteps<TStep, TTransition> Paired<TStep, TTransition>(
        IEnumerable<TStep> steps, Func<Pairing<TStep, TTransition>> start)
        where TStep : struct => new(steps, Pair(steps, start));

    private static IEnumerable<TTransition> Pair<TStep, TTransition>(IEnumerable<TStep> steps, Func<Pairing<TStep, TTransition>> start)
        where TStep : struct
    {
        var take = start();
        foreach (var step in steps.Select(step => (TStep?)step).Append(default(TStep?)))
        {
            foreach (var transition in take(step))
            {
                yield return transition;
            }
        }
    }

    private static async IAsyncEnumerable<TTransition> PairAsync<TStep, TTransition>(
        IAsyncEnumerable<TStep> steps, Func<Pairing<TStep, TTransition>> start, [EnumeratorCancellation] CancellationToken cancellation)
        where TStep : struct
    {
        var take = start();
        var ended = steps.Select(step => (TStep?)step).Append(default(TStep?));
        await foreach (var step in ended.WithCancellation(cancellation).ConfigureAwait(false))
        {
            foreach (var transition in take(step))
            {
                yield return transition;
            }
        }
    }

    /// <summary>The transitions that a step settles; null is the end of the stream. The list is reused.</summary>
    private delegate List<TTransition> Pairing<TStep, TTransition>(TStep? step)
        where TStep : struct;

    private sealed class PairedObservable<TStep, TTransition>(IObservable<TStep> steps, Func<Pairing<TStep, TTransition>> start)
        : IObservable<TTransition>
        where TStep : struct
    {
        public IDisposable Subscribe(IObserver<TTransition> observer) => steps.Subscribe(new Observer(observer, start()));

        private sealed class Observer(IObserver<TTransition> observer, Pairing<TStep, TTransition> take) : IObserver<TStep>
        {
            public void OnNext(TStep value) => take(value).ForEach(observer.OnNext);

            public void OnError(Exception error) => observer.OnError(error);

            public void OnCompleted()
            {
                take(null).ForEach(observer.OnNext);
                observer.OnCompleted();
            }
        }
    }
}
