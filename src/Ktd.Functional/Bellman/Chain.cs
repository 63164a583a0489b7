namespace Ktd.Functional;

/// <summary>The step, in a chain of states or of state-action pairs, whose values a bootstrapping learner fits.</summary>
internal delegate Transition<TNode> Chain<TNode, TInput>(ReadOnlySpan<double> parameters, in TInput transition);

/// <summary>The three temporal differences, which differ only in what follows a transition.</summary>
internal static class Chain
{
    /// <summary>The next state (eq. 10).</summary>
    public static Chain<TObservation, Transition<TObservation>> OfStates<TObservation>() => (_, in transition) => transition;

    /// <summary>The next state with the action that was taken in it (eq. 11).</summary>
    public static Chain<(TObservation, TAction), Transition<TObservation, TAction>> OfActionsTaken<TObservation, TAction>() =>
        (_, in transition) => transition.OverPairs();

    /// <summary>The next state with its best legal action (eq. 12).</summary>
    public static Chain<(TObservation, TAction), Transition<TObservation, TAction>> OfBestActions<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, double discount) =>
        (parameters, in transition) => transition
            .WithNextAction(transition.Ending.Discount(discount) > 0 ? model.Best(parameters, transition.NextState).Action : default!)
            .OverPairs();
}
