namespace Ktd.Functional;

/// <summary>Adds logged transitions to <see cref="SparseRows"/>. Owns its scratch space.</summary>
internal sealed class SparseRowReader(Basis basis, double discount, double noiseVariance)
{
    private readonly Features<(Observation, string)> features = basis.OverPairs(basis.ToFeatures());
    private readonly BellmanRow row = new();
    private HeldFeatures here = new();
    private HeldFeatures next = new();

    /// <summary>The pair whose features are in <see cref="next"/>.</summary>
    private (Observation, string)? reached;

    /// <summary>The most features of a state that are not zero.</summary>
    public int Width => features.Width;

    public void Add(in LoggedStep step, SparseRows rows)
    {
        var terms = StepTerms.Of(step.Reward, step.Ending, step.Own, discount, noiseVariance);
        Accumulator.CheckReward(terms.Reward);
        if (step.NextStates is { } mixture)
        {
            row.Load(features, step.OverPairs(TransitionLog.NoAction, mixture.Pairs), discount, noiseVariance);
            rows.Add(row);
            return;
        }

        // Looking a state up in a large table is most of the cost, and it is usually the one that the last step reached.
        var pair = (step.State, ActionOr(step.Action));
        if (reached is { } last && last.Equals(pair))
        {
            (here, next) = (next, here);
        }
        else
        {
            here.Load(features, pair);
        }

        reached = terms.Discount > 0 ? (step.NextState, ActionOr(step.NextAction)) : null;
        if (reached is { } following)
        {
            next.Load(features, following);
        }

        rows.Add(here.Vector, reached is null ? default : next.Vector, terms);
    }

    private string ActionOr(string? action) => basis.Actions.Count > 0 ? action! : TransitionLog.NoAction;
}
