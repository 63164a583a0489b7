using FsCheck;
using FsCheck.Fluent;

namespace Ktd.Functional.Laws;

public static partial class Generate
{
    private const int LongestEpisode = 8;
    private const int MostEpisodes = 5;

    /// <summary>Single transitions with any ending and a reward from −5 to 5. A quarter have their own noise variance.</summary>
    public static Arbitrary<Transition<TObservation>> Transitions<TObservation>(Arbitrary<TObservation> observations) =>
        Arb.From(
            from state in observations.Generator
            from next in observations.Generator
            from ending in Gen.Elements(Enum.GetValues<Ending>())
            from step in Step(state, next, ending)
            select step,
            step => Episode.Simpler([step], observations.Shrinker).Select(episode => episode[0]));

    /// <summary>Episodes of 1 to 8 transitions, terminated or truncated. Each transition starts where the last one led.</summary>
    public static Arbitrary<Transition<TObservation>[]> Episodes<TObservation>(Arbitrary<TObservation> observations) =>
        Arb.From(
            from length in Gen.Choose(1, LongestEpisode)
            from states in observations.Generator.ArrayOf(length + 1)
            from ending in Gen.Elements(Ending.Terminated, Ending.Truncated)
            let endings = Enumerable.Repeat(Ending.Continuing, length - 1).Append(ending)
            from steps in Gen.CollectToArray(endings.Select((end, i) => Step(states[i], states[i + 1], end)))
            select steps,
            episode => Episode.Shorter(episode).Concat(Episode.Simpler(episode, observations.Shrinker)));

    /// <summary>Logs of 1 to 5 whole episodes, end to end.</summary>
    public static Arbitrary<Transition<TObservation>[]> Logs<TObservation>(Arbitrary<TObservation> observations) =>
        Arb.From(
            from count in Gen.Choose(1, MostEpisodes)
            from episodes in Episodes(observations).Generator.ArrayOf(count)
            select episodes.SelectMany(episode => episode).ToArray(),
            log => Episode.ShrinkLog(log, observations.Shrinker));

    /// <summary>Single transitions whose actions are legal in a model, each with its next action.</summary>
    public static Arbitrary<Transition<TObservation, TAction>> Transitions<TObservation, TAction>(
        Arbitrary<TObservation> observations, ActionModel<TObservation, TAction> model) =>
        Transitions(Pairs(observations, model)).Convert(WithActions, OverPairs);

    /// <summary>Episodes whose actions are legal in a model, each transition with its next action.</summary>
    public static Arbitrary<Transition<TObservation, TAction>[]> Episodes<TObservation, TAction>(
        Arbitrary<TObservation> observations, ActionModel<TObservation, TAction> model) =>
        WithActions(Episodes(Pairs(observations, model)));

    /// <summary>Logs whose actions are legal in a model, each transition with its next action.</summary>
    public static Arbitrary<Transition<TObservation, TAction>[]> Logs<TObservation, TAction>(
        Arbitrary<TObservation> observations, ActionModel<TObservation, TAction> model) => WithActions(Logs(Pairs(observations, model)));

    internal static Arbitrary<(TObservation, TAction)> Pairs<TObservation, TAction>(
        Arbitrary<TObservation> observations, ActionModel<TObservation, TAction> model)
    {
        var pairs =
            from state in observations.Generator
            from action in Gen.Elements<TAction>(model.LegalActions(state))
            select (state, action);

        IEnumerable<(TObservation, TAction)> Shrink(TObservation state, TAction action)
        {
            var plainerStates = observations.Shrinker(state).Where(plainer => model.LegalActions(plainer).Contains(action));
            var plainerActions = Elements(model.LegalActions(state)).Shrinker(action);
            return plainerStates.Select(plainer => (plainer, action)).Concat(plainerActions.Select(plainer => (state, plainer)));
        }

        return Arb.From(pairs, pair => Shrink(pair.state, pair.action));
    }

    internal static Transition<TObservation, TAction> WithActions<TObservation, TAction>(
        Transition<(TObservation State, TAction Action)> step) =>
        new Transition<TObservation, TAction>(step.State.State, step.State.Action, step.Reward, step.NextState.State, step.Ending)
        {
            NoiseVariance = step.NoiseVariance,
            Discount = step.Discount,
            Weight = step.Weight,
        }.WithNextAction(step.NextState.Action);

    private static Transition<(TObservation, TAction)> OverPairs<TObservation, TAction>(Transition<TObservation, TAction> step) =>
        step.WithoutActions().Map(state => (state, step.Action)) with { NextState = (step.NextState, step.NextAction!) };

    private static Arbitrary<Transition<TObservation, TAction>[]> WithActions<TObservation, TAction>(
        Arbitrary<Transition<(TObservation, TAction)>[]> logs) =>
        logs.Convert(log => log.Select(WithActions).ToArray(), log => [.. log.Select(OverPairs)]);

    private static Gen<Transition<TObservation>> Step<TObservation>(TObservation state, TObservation next, Ending ending) =>
        from reward in Numbers(-5, 5).Generator
        from variance in Variances
        from quarter in Gen.Choose(0, 3)
        select new Transition<TObservation>(state, reward, next, ending) { NoiseVariance = quarter == 0 ? variance : null };
}
