namespace Ktd.Functional;

/// <summary>Reads values from what a learner has learned. A model of states ignores the actions that it is given.</summary>
internal sealed class Predictor(ValueModel model, Solution solution)
{
    // A filter fits a network's mean over its sigma points (eq. 145). While the belief is wide, the network at the mean weights can be
    // far from that.
    private readonly bool usesBelief = model.Plan.Basis.Spec.IsNetwork && solution is KalmanSolution;

    public ValueModel Model => model;

    public FitPlan Plan => model.Plan;

    /// <summary>V(s), or Q(s, a).</summary>
    public double Value(Observation state, string action) => Plan.PriorMean + (Plan.Unit * Output(state, action));

    /// <summary>The value that the learner's own Bellman equation gives to where a transition led.</summary>
    public double NextValue(in LoggedStep step)
    {
        if (step.Ending == Ending.Terminated)
        {
            return 0;
        }

        var followsLog = Plan.Algorithm.NeedsNextAction;
        if (step.NextStates is not { } mixture)
        {
            return Value(step.NextState, followsLog && step.HasNextAction ? step.NextAction! : BestAction(step.NextState));
        }

        var expected = 0.0;
        foreach (var ((state, action), probability) in mixture.Pairs.Outcomes)
        {
            expected += probability * Value(state, followsLog ? action : BestAction(state));
        }

        return expected;
    }

    /// <summary>The action with the highest value, or <see cref="TransitionLog.NoAction"/> for a model of states.</summary>
    public string BestAction(Observation state) => model.Actions switch
    {
        null => TransitionLog.NoAction,
        var actions when usesBelief => actions.LegalActions(state).MaxBy(action => Value(state, action))!,
        var actions => actions.Best(solution.Parameters.All, state).Action,
    };

    /// <inheritdoc cref="Solution.Variance"/>
    public double? Variance(Observation state, string action) => solution.Variance(model, state, action);

    private double Output(Observation state, string action)
    {
        if (usesBelief && model.Learner.Estimate(solution, state, action) is { } estimate)
        {
            return estimate.Mean;
        }

        var parameters = solution.Parameters.All;
        return model.Actions?.Pairs.Evaluate(parameters, (state, action)) ?? model.States.Evaluate(parameters, state);
    }
}
