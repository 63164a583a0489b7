namespace Ktd.Functional;

/// <summary>How one log's action values are to be modelled.</summary>
/// <param name="Basis">The features of a state; null for a table.</param>
/// <param name="Shrinkage">The ridges that predicted best.</param>
/// <param name="LoggedValues">A first guess at the logged behaviour's value of each state.</param>
/// <param name="Support">The tries of each action: in each state for a table, and otherwise in the regions of a tree.</param>
internal sealed record DecisionPlan(Basis? Basis, Shrinkage Shrinkage, double[] LoggedValues, Support Support)
{
    /// <summary>The smallest features that predict nearly as well as the best.</summary>
    public Basis? Simplest { get; init; }

    public FeatureSpec Features => Basis?.Spec ?? FeatureSpec.Tabular;
}
