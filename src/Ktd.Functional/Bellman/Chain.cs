namespace Ktd.Functional;

/// <summary>
/// The step, in a chain of states or of state-action pairs, whose values a learner fits. A chain may refill a mixture of its own
/// for each step, so every fold makes its own chain, and a step lasts until the next call.
/// </summary>
internal delegate Transition<TNode> Chain<TNode, TInput>(ReadOnlySpan<double> parameters, in TInput transition);

/// <summary>The three temporal differences, which differ only in what follows a transition.</summary>
internal static class Chain
{
    /// <summary>The next state (eq. 10).</summary>
    public static Chain<TObservation, Transition<TObservation>> OfStates<TObservation>() => (_, in transition) => transition;

    /// <summary>The next state with the action that was taken in it (eq. 11).</summary>
    public static Chain<(TObservation, TAction), Transition<TObservation, TAction>> OfActionsTaken<TObservation, TAction>() =>
        (_, in transition) => transition.OverPairs();

    /// <summary>The next state with no action yet, for a learner that chooses one itself.</summary>
    public static Chain<(TObservation, TAction), Transition<TObservation, TAction>> OfAnyActions<TObservation, TAction>() =>
        (_, in transition) => transition.OverPairs(default!, transition.NextStates?.Pairs);

    /// <summary>The next state with its best legal action (eq. 12).</summary>
    public static Chain<(TObservation, TAction), Transition<TObservation, TAction>> OfBestActions<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, double discount) =>
        (parameters, in transition) =>
        {
            if (transition.DiscountOr(discount) == 0)
            {
                return transition.OverPairs(default!, null);
            }

            return transition.NextStates is { } mixture
                ? transition.OverPairs(default!, WithBestActions(model, parameters, mixture.States))
                : transition.OverPairs(model.Best(parameters, transition.NextState).Action, null);
        };

    private static Mixture<(TObservation, TAction)> WithBestActions<TObservation, TAction>(
        ActionModel<TObservation, TAction> model, ReadOnlySpan<double> parameters, Mixture<TObservation> states)
    {
        var pairs = new Mixture<(TObservation, TAction)>();
        foreach (var (state, probability) in states.Outcomes)
        {
            pairs.Add((state, model.Best(parameters, state).Action), probability);
        }

        return pairs;
    }
}
