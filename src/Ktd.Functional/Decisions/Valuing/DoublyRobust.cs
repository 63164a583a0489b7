namespace Ktd.Functional;

/// <summary>
/// A model's start value, corrected by its temporal differences along each episode. Each is weighted by how much likelier the episode so
/// far is under the policy than it was in the log. With true propensities, it is unbiased whatever the model misses.
/// </summary>
internal sealed class DoublyRobust
{
    private readonly StartEstimate model;
    private readonly StartEstimate corrected;
    private readonly bool hasEpisodes;

    /// <param name="valuation">The model's valuation.</param>
    /// <param name="propensities">The probability of each row's action. The logged behaviour needs none.</param>
    public DoublyRobust(Valuation valuation, double[]? propensities)
    {
        var log = valuation.Log;
        model = valuation.Start;
        hasEpisodes = !DecisionLog.IsUnbroken(log.Sample);
        var influences = new double[log.GroupCount];
        var total = 0.0;
        foreach (var (episode, start) in log.Sample.Episodes.Zip(log.Starts))
        {
            var weight = 1.0 / log.Starts.Length;
            influences[start.Group] += weight * (valuation.Solution.Values[start.State] - model.Value);
            for (var t = episode.Start; t < episode.End && weight > 0; t++)
            {
                var row = log.Rows[t];
                if (valuation.Policy is { } policy)
                {
                    weight *= PolicySolver.ProbabilityOf(row.Action, policy.Chances[row.State]) / propensities![t];
                }

                var correction = weight * valuation.Solution.Rows[t].Error;
                influences[row.Group] += correction;
                total += correction;
                weight *= row.Discount;
            }
        }

        Array.ForEach(log.Starts, start => influences[start.Group] -= total / log.Starts.Length);
        corrected = model with { Value = model.Value + total, Influences = influences };
    }

    /// <summary>
    /// The corrected value, or null if there are too few episodes or the weights overflowed. Where few episodes follow the policy far, it
    /// leans on the model, so its interval is never narrower than the model's.
    /// </summary>
    public IntervalEstimate? Interval
    {
        get
        {
            var wider = corrected.StandardError > model.StandardError ? corrected : model;
            return IsUsable ? (wider with { Value = corrected.Value }).Interval() : null;
        }
    }

    /// <summary>Whether the correction is beyond chance, and large enough to matter beside the model's interval.</summary>
    public bool Disagrees
    {
        get
        {
            var correction = corrected.Minus(model);
            return IsUsable && Math.Abs(correction.Value) > Math.Max(correction.Margin(0.99), model.StandardError);
        }
    }

    private bool IsUsable => hasEpisodes && double.IsFinite(corrected.Value) && double.IsFinite(corrected.StandardError);
}
