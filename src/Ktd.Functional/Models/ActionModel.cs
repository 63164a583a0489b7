namespace Ktd.Functional;

/// <summary>A Q-function, and the actions open in each state. Make one with <c>PerAction</c> or <c>WithActions</c>.</summary>
public class ActionModel<TObservation, TAction>
{
    private readonly Func<TObservation, IReadOnlyList<TAction>> legalActions;

    internal ActionModel(Model<(TObservation, TAction)> pairs, Func<TObservation, IReadOnlyList<TAction>> legalActions) =>
        (Pairs, this.legalActions) = (pairs, legalActions);

    /// <summary>Q as a model of (observation, action) pairs.</summary>
    public virtual Model<(TObservation, TAction)> Pairs { get; }

    /// <summary>The actions that are open in a state; never none.</summary>
    public IReadOnlyList<TAction> LegalActions(TObservation observation) =>
        legalActions(observation) is { Count: > 0 } actions
            ? actions
            : throw Fail.Input($"A state has no legal action. If nothing can be done in it, mark the transition into it as terminated.");

    /// <summary>The same Q-function where not every action is open in every state. The rule must be pure.</summary>
    public virtual ActionModel<TObservation, TAction> WithLegalActions(Func<TObservation, IReadOnlyList<TAction>> legalActions) =>
        new(Pairs, legalActions);

    /// <summary>Q of each of the state's legal <paramref name="actions"/>, sharing what work it can.</summary>
    internal virtual void Evaluate(
        ReadOnlySpan<double> parameters, TObservation observation, IReadOnlyList<TAction> actions, Span<double> values)
    {
        for (var i = 0; i < actions.Count; i++)
        {
            values[i] = Pairs.Evaluate(parameters, (observation, actions[i]));
        }
    }

    /// <summary>The first legal action with the highest Q.</summary>
    internal (TAction Action, double Value) Best(ReadOnlySpan<double> parameters, TObservation observation)
    {
        var actions = LegalActions(observation);
        var values = actions.Count <= 256 ? stackalloc double[actions.Count] : new double[actions.Count];
        Evaluate(parameters, observation, actions, values);
        var best = 0;
        for (var i = 1; i < values.Length; i++)
        {
            best = values[i] > values[best] ? i : best;
        }

        return (actions[best], values[best]);
    }
}

/// <summary>A Q-function that is linear in its parameters: Q(s, a) = φ(s, a)ᵀθ.</summary>
public sealed class ActionFeatures<TObservation, TAction> : ActionModel<TObservation, TAction>
{
    internal ActionFeatures(Features<(TObservation, TAction)> pairs, Func<TObservation, IReadOnlyList<TAction>> legalActions)
        : base(pairs, legalActions) => Pairs = pairs;

    /// <inheritdoc/>
    public override Features<(TObservation, TAction)> Pairs { get; }

    /// <inheritdoc/>
    public override ActionFeatures<TObservation, TAction> WithLegalActions(Func<TObservation, IReadOnlyList<TAction>> legalActions) =>
        new(Pairs, legalActions);

    internal override void Evaluate(
        ReadOnlySpan<double> parameters, TObservation observation, IReadOnlyList<TAction> actions, Span<double> values)
    {
        Require.Length(parameters.Length, Pairs.ParameterCount, "parameter vector");
        var buffer = Pairs.Buffers.Take();
        var vector = default(FeatureVector);
        for (var i = 0; i < actions.Count; i++)
        {
            vector = i == 0 ? buffer.Load((observation, actions[0])) : buffer.LoadSibling((observation, actions[i]), vector);
            values[i] = Require.Finite(vector.Dot(parameters), "model's output");
        }

        Pairs.Buffers.Return(buffer);
    }
}
