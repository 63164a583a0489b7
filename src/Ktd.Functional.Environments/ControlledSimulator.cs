using System.Collections.Immutable;

namespace Ktd.Functional.Environments;

/// <summary>
/// A process that is steered by actions, as two pure functions. Make one with <see cref="Simulator"/> or by deriving.
/// In all its streams, a transition that did not terminate carries its next action, as SARSA needs.
/// </summary>
public abstract class Simulator<TObservation, TAction>
{
    /// <summary>Creates a simulator with at least one action.</summary>
    protected Simulator(IEnumerable<TAction> actions)
    {
        Actions = [.. actions];
        Check.AtLeast(Actions.Length, 1, "number of actions");
    }

    /// <summary>Every action that there is.</summary>
    public ImmutableArray<TAction> Actions { get; }

    /// <inheritdoc cref="Simulator{TObservation}.Start"/>
    public abstract (TObservation State, RandomSource Next) Start(RandomSource random);

    /// <summary>One step from a state under an action, and the source to draw from next.</summary>
    public abstract (Outcome<TObservation> Outcome, RandomSource Next) Step(TObservation state, TAction action, RandomSource random);

    /// <summary>Episodes of uniformly random actions, lazily and in constant memory.</summary>
    /// <inheritdoc cref="Simulator{TObservation}.Transitions" path="/param"/>
    public IEnumerable<Transition<TObservation, TAction>> Transitions(RandomSource random, int? episodes = null, int? maxSteps = null) =>
        Transitions(AnyAction, random, episodes, maxSteps);

    /// <summary>Episodes under a fixed rule. For a frozen policy, pass <c>(s, r) => policy.Choose(state, s, r)</c>.</summary>
    /// <param name="behaviour">Chooses an action, and hands back the source to draw from next. It must be pure.</param>
    /// <param name="random">Episode k draws from its k-th fork, so a longer run begins with the shorter one.</param>
    /// <param name="episodes">How many; endless by default.</param>
    /// <param name="maxSteps">An episode that lasts this long is truncated.</param>
    public IEnumerable<Transition<TObservation, TAction>> Transitions(
        Func<TObservation, RandomSource, (TAction Action, RandomSource Next)> behaviour,
        RandomSource random,
        int? episodes = null,
        int? maxSteps = null)
    {
        Check.Limits(episodes, maxSteps);
        return Episodes.Sources(random, episodes).SelectMany(source => Episode(behaviour, source, maxSteps));
    }

    /// <summary>
    /// The online loop, as a lazy stream: act, observe, learn. The next action is chosen before the learner sees the
    /// transition that carries it, and is the one then taken.
    /// </summary>
    /// <param name="learner">Any reducer of transitions. Use <c>Resume</c> to go on from an earlier state.</param>
    /// <param name="policy">Chooses each action from the learner's latest state.</param>
    /// <param name="random">Episode k draws from its k-th fork, so a longer run begins with the shorter one.</param>
    /// <param name="episodes">How many; endless by default.</param>
    /// <param name="maxSteps">An episode that lasts this long is truncated.</param>
    public IEnumerable<Experience<TState, TObservation, TAction>> Learn<TState>(
        Reducer<TState, Transition<TObservation, TAction>> learner,
        Policy<TState, TObservation, TAction> policy,
        RandomSource random,
        int? episodes = null,
        int? maxSteps = null)
    {
        Check.Limits(episodes, maxSteps);
        return Loop();

        IEnumerable<Experience<TState, TObservation, TAction>> Loop()
        {
            // The stream is lazy, so each choice reads the state that the steps before it left.
            var state = learner.Initial;
            (TAction, RandomSource) Choose(TObservation observation, RandomSource source) => policy.Choose(state, observation, source);
            foreach (var transition in Transitions(Choose, random, episodes, maxSteps))
            {
                state = learner.Step(state, transition);
                yield return new(transition, state);
            }
        }
    }

    private (TAction, RandomSource) AnyAction(TObservation state, RandomSource random)
    {
        var (index, next) = random.NextInt(Actions.Length);
        return (Actions[index], next);
    }

    private IEnumerable<Transition<TObservation, TAction>> Episode(
        Func<TObservation, RandomSource, (TAction, RandomSource)> behaviour, RandomSource random, int? maxSteps)
    {
        (var state, random) = Start(random);
        (var action, random) = behaviour(state, random);
        var ending = Ending.Continuing;
        for (var steps = 1L; ending == Ending.Continuing; steps++)
        {
            (var outcome, random) = Step(state, action, random);
            ending = Episodes.Cap(outcome.Ending, steps, maxSteps);
            var transition = new Transition<TObservation, TAction>(state, action, outcome.Reward, outcome.NextState, ending);
            if (ending != Ending.Terminated)
            {
                state = outcome.NextState;
                (action, random) = behaviour(state, random);
                transition = transition.WithNextAction(action);
            }

            yield return transition;
        }
    }
}
