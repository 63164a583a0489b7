namespace Ktd.Functional;

/// <summary>Reads values from a learner's state.</summary>
internal sealed class Valuer(Trainer trainer, ISavable learned, double[] parameters)
{
    // A filter fits a network's mean over its sigma points (eq. 145). While the belief is wide, the network at the mean weights can be far off.
    private readonly KalmanState? network = trainer.States is Features<Observation> ? null : learned as KalmanState;

    public Valuer(Trainer trainer, ISavable learned)
        : this(trainer, learned, Trainer.Parameters(learned))
    {
    }

    public Trainer Trainer => trainer;

    public FitOptions Options => trainer.Options;

    /// <summary>V(s), or Q(s, a). Without an action, it is the best one's Q.</summary>
    public double Value(Observation state, string? action)
    {
        action = trainer.Actions is null ? null : action ?? BestAction(state);
        var output = network is not null ? trainer.Estimate(network, state, action).Mean
            : trainer.Actions?.Pairs.Evaluate(parameters, (state, action!)) ?? trainer.States.Evaluate(parameters, state);
        return trainer.Offset + (trainer.Blueprint.Unit * output);
    }

    /// <summary>The value that the learner's own Bellman equation gives to where a transition led.</summary>
    public double NextValue(in LoggedStep step) =>
        step.Ending == Ending.Terminated ? 0 : Value(step.NextState, Options.Algorithm.NeedsNextAction() && step.HasNextAction ? step.NextAction : null);

    public string? BestAction(Observation state) =>
        network is null ? trainer.Actions?.Best(parameters, state).Action : trainer.Actions?.LegalActions(state).MaxBy(action => Value(state, action));

    /// <summary>The learner's own variance of a value, if it keeps one.</summary>
    public double? Variance(Observation state, string? action)
    {
        if (learned is KalmanState kalman)
        {
            return Math.Pow(trainer.Blueprint.Unit * trainer.Estimate(kalman, state, action).Std, 2);
        }

        if (learned is not LstdState lstd)
        {
            return null;
        }

        var (features, size) = ((Features<Observation>)trainer.States, parameters.Length);
        var buffer = features.Buffers.Take();
        var vector = buffer.Load(state);
        if (trainer.Actions is not null)
        {
            vector = vector.At(vector.Offset + (Array.IndexOf(trainer.Blueprint.Basis.Actions.All, action) * features.ParameterCount));
        }

        var variance = 0.0;
        for (var k = 0; k < vector.Values.Length; k++)
        {
            variance += vector.Values[k] * vector.Dot(lstd.Inverse.AsSpan(vector.IndexOf(k) * size, size));
        }

        features.Buffers.Return(buffer);

        // LSTD's matrix need not be definite.
        return variance >= 0 ? variance : null;
    }
}
