namespace Ktd.Functional;

/// <summary>A learner's state, and what can be read from it. There is one kind for each type of state.</summary>
/// <param name="State">The state.</param>
/// <param name="Parameters">Its θ, which LSPI would otherwise have to fit again at each load.</param>
internal abstract record Solution(ISavable State, Items<double> Parameters)
{
    public static Solution Of(ISavable state) => state switch
    {
        KalmanState kalman => new KalmanSolution(kalman),
        LstdState lstd => new LstdSolution(lstd),
        TdState td => new GradientSolution(td),
        LspiState lspi => new LspiSolution(lspi, lspi.Parameters.ToArray()),
        _ => throw new ArgumentException($"No kind of solution holds a {state.GetType().Name}.", nameof(state)),
    };

    /// <summary>Makes room for new states in a table. They start as if they had always been there, unvisited.</summary>
    public abstract Solution Widened(FitPlan plan, Embedding embedding);

    /// <summary>The learner's own variance of a value, if it keeps one.</summary>
    public virtual double? Variance(ValueModel model, Observation state, string action) => null;

    /// <summary>The learner's own covariance of θ, if it keeps one.</summary>
    public virtual double[,]? Covariance() => null;
}

internal sealed record GradientSolution(TdState Td) : Solution(Td, Td.Theta)
{
    public override Solution Widened(FitPlan plan, Embedding embedding) =>
        new GradientSolution(new TdState(embedding.Embed(Td.Theta), embedding.Embed(Td.Trace), Td.Steps));
}

internal sealed record LspiSolution(LspiState Lspi, Items<double> Parameters) : Solution(Lspi, Parameters)
{
    public override Solution Widened(FitPlan plan, Embedding embedding) =>
        throw new NotSupportedException("LSPI's stored features cannot be renumbered.");
}
