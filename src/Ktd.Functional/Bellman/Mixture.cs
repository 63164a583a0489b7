using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>
/// What may follow a transition, with probabilities. They may sum to less than 1: the rest is worth nothing. Many transitions
/// can share one mixture, which must then not change. A chain may instead refill its own for each transition.
/// </summary>
internal sealed class Mixture<TNode>
{
    private readonly List<(TNode Node, double Probability)> outcomes = [];

    public ReadOnlySpan<(TNode Node, double Probability)> Outcomes => CollectionsMarshal.AsSpan(outcomes);

    public void Add(TNode node, double probability) => outcomes.Add((node, probability));

    public void Clear() => outcomes.Clear();

    public Mixture<TResult> Map<TResult>(Func<TNode, TResult> convert)
    {
        var converted = new Mixture<TResult>();
        foreach (var (node, probability) in outcomes)
        {
            converted.Add(convert(node), probability);
        }

        return converted;
    }
}

/// <summary>The next states of a transition with actions, each with the action taken there. Both views are made once.</summary>
internal sealed class Mixture<TObservation, TAction>(Mixture<(TObservation State, TAction Action)> pairs)
{
    public Mixture<(TObservation State, TAction Action)> Pairs => pairs;

    public Mixture<TObservation> States { get; } = pairs.Map(pair => pair.State);

    public Mixture<TResult, TAction> Map<TResult>(Func<TObservation, TResult> convert) =>
        new(pairs.Map(pair => (convert(pair.State), pair.Action)));
}
