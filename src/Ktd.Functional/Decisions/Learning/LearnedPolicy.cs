namespace Ktd.Functional;

/// <summary>Action values, and the rule that takes the best of the actions that the log supports.</summary>
/// <param name="Support">How often each action was tried where.</param>
/// <param name="Basis">The features of a state; null if each state has its own values.</param>
/// <param name="Level">What the values are measured from.</param>
/// <param name="Parameters">A block for each action or, without features, the value of each action in each region.</param>
internal sealed record LearnedPolicy(Support Support, Basis? Basis, double Level, Items<double> Parameters)
{
    private readonly Features<Observation>? features = Basis?.ToFeatures();
    private readonly int usualAction = Support.UsualAction();

    /// <summary>The supported action with the highest value; of equals, the most tried. If there is none, the log's usual action.</summary>
    public int BestAction(Observation state)
    {
        var region = Support.Regions.Of(state);
        var values = Values(state, region);
        var tries = Support.Tries(region);
        var best = usualAction;
        for (var action = 0; action < values.Length; action++)
        {
            var isBetter = values[action] > (values[best] ?? double.NegativeInfinity);
            var winsTie = values[action] is not null && values[action] == values[best] && tries[action] > tries[best];
            best = isBetter || winsTie ? action : best;
        }

        return best;
    }

    /// <summary>The value of each action, or null for one that the log does not support in this state.</summary>
    public double?[] Values(Observation state) => Values(state, Support.Regions.Of(state));

    public TargetPolicy<Observation, string> ToTarget() =>
        TargetPolicy.Deterministic((Observation state) => Support.Actions[BestAction(state)]);

    public bool Equals(LearnedPolicy? other) =>
        other is not null && Support == other.Support && Basis == other.Basis
        && Level == other.Level && Parameters == other.Parameters;

    public override int GetHashCode() => HashCode.Combine(Level, Parameters);

    private double?[] Values(Observation state, int region)
    {
        var tries = Support.Tries(region);
        var needed = Support.TriesNeeded(region);
        var vector = features?.Of(state);
        var values = new double?[tries.Length];
        for (var action = 0; action < values.Length; action++)
        {
            if (tries[action] >= needed)
            {
                values[action] = Level + (vector is null
                    ? Parameters[(region * values.Length) + action]
                    : new FeatureVector(vector, offset: action * vector.Length).Dot(Parameters.All));
            }
        }

        return values;
    }
}
