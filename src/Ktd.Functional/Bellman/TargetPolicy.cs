using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>
/// A fixed rule for acting, whose values can be learned from a log that another rule made. Make one with <see cref="TargetPolicy"/>.
/// Immutable, and safe to share between threads.
/// </summary>
public sealed class TargetPolicy<TObservation, TAction>
{
    private readonly Func<TObservation, ImmutableArray<(TAction, double)>> probabilities;

    internal TargetPolicy(Func<TObservation, ImmutableArray<(TAction, double)>> probabilities) => this.probabilities = probabilities;

    /// <summary>Describes a policy that is data, and not a function of the user's.</summary>
    internal Action<IDescription>? DescribeRule { get; init; }

    /// <summary>The actions that it may take in a state, with probabilities that sum to 1. Empty if it does not cover the state.</summary>
    public ImmutableArray<(TAction Action, double Probability)> Probabilities(TObservation observation) => probabilities(observation);

    /// <summary><see cref="Probabilities"/> of a state that the policy must cover.</summary>
    internal ImmutableArray<(TAction Action, double Probability)> Required(TObservation observation) =>
        Probabilities(observation) is { IsEmpty: false } found
            ? found
            : throw Fail.Input($"The target policy has no action for the state '{observation}'.");

    /// <summary>For a checkpoint. Only probes can tell one function of the user's from another.</summary>
    internal Action<IDescription> DescriptionUnder(ActionModel<TObservation, TAction> model) => description =>
    {
        description.Add("next action", "a target policy's");
        DescribeRule?.Invoke(description);
        description.AddProbes((TObservation state) =>
        {
            var chances = Probabilities(state).ToLookup(choice => choice.Action, choice => choice.Probability);
            return model.LegalActions(state).Select(action => Enumerable.Sum(chances[action]));
        });
    };

    /// <summary>The chain of pairs in which each step is followed by this policy's expected action. Each fold needs its own.</summary>
    internal Chain<(TObservation, TAction), Transition<TObservation, TAction>> CreateChain(double discount)
    {
        var next = new Mixture<(TObservation, TAction)>();
        return (_, in transition) =>
        {
            next.Clear();
            if (transition.DiscountOr(discount) > 0)
            {
                AddNextPairs(transition, next);
            }

            return transition.OverPairs(default!, next);
        };
    }

    private void AddNextPairs(in Transition<TObservation, TAction> transition, Mixture<(TObservation, TAction)> next)
    {
        var states = transition.NextStates is { } mixture ? mixture.States.Outcomes : [(transition.NextState, 1)];
        foreach (var (state, share) in states)
        {
            foreach (var (action, probability) in Required(state))
            {
                next.Add((state, action), share * probability);
            }
        }
    }
}

/// <summary>Makes target policies. Their functions must be pure.</summary>
public static class TargetPolicy
{
    /// <summary>Tables are often written with rounded probabilities, such as three of 0.33.</summary>
    private const double Rounding = 0.0201;

    /// <summary>The same action in every state.</summary>
    public static TargetPolicy<TObservation, TAction> Always<TObservation, TAction>(TAction action)
    {
        ImmutableArray<(TAction, double)> certain = [(action, 1)];
        return new(_ => certain) { DescribeRule = description => description.AddItems("constant action", [action]) };
    }

    /// <summary>The action that a function gives.</summary>
    public static TargetPolicy<TObservation, TAction> Deterministic<TObservation, TAction>(Func<TObservation, TAction> choose) =>
        new(state => [(choose(state), 1)]);

    /// <summary>Each action with the probability that a function gives. In each state they must sum to 1.</summary>
    public static TargetPolicy<TObservation, TAction> Stochastic<TObservation, TAction>(
        Func<TObservation, IEnumerable<(TAction Action, double Probability)>> probabilities) =>
        new(state => Normalised(state, [.. probabilities(state)]));

    /// <summary>The probabilities that some rows list. A state's must sum to 1, and states that are not listed are not covered.</summary>
    public static TargetPolicy<TObservation, TAction> Table<TObservation, TAction>(
        IEnumerable<(TObservation State, TAction Action, double Probability)> rows)
        where TObservation : notnull
    {
        var listed = rows.ToArray();
        var table = listed
            .GroupBy(row => new Key<TObservation>(row.State), row => (row.Action, row.Probability))
            .ToDictionary(state => state.Key, state => Normalised(state.Key.Value, [.. state]));
        return new(state => table.GetValueOrDefault(new(state), []))
        {
            DescribeRule = description => description.AddItems("policy's rows", listed),
        };
    }

    private static ImmutableArray<(TAction, double)> Normalised<TObservation, TAction>(
        TObservation state, (TAction Action, double Probability)[] choices)
    {
        foreach (var (action, probability) in choices.Where(choice => choice.Probability is not (>= 0 and <= 1)))
        {
            throw Fail.Input($"The probability of the action '{action}' in the state '{state}' is {probability}; it must lie in [0, 1].");
        }

        var total = choices.Sum(choice => choice.Probability);
        return Math.Abs(total - 1) <= Rounding
            ? [.. choices.Where(choice => choice.Probability > 0).Select(choice => (choice.Action, choice.Probability / total))]
            : throw Fail.Input($"The probabilities of the actions in the state '{state}' sum to {total:G6}; they must sum to 1.");
    }
}
