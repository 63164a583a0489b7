namespace Ktd.Functional;

/// <summary>A model's prediction for one transition, beside what followed.</summary>
/// <param name="Step">Its place among all the transitions.</param>
/// <param name="Group">The place of the first transition of its episode, or of its block of a long one.</param>
/// <param name="State">Where it began.</param>
/// <param name="Copies">Its weight.</param>
/// <param name="Predicted">The model's value.</param>
/// <param name="Innovation">r + γ·V(s′) − V(s).</param>
internal readonly record struct ScoredStep(long Step, long Group, Observation State, double Copies, double Predicted, double Innovation)
{
    /// <summary>The return, in which the model's own value stands in for the part that was cut off.</summary>
    public double Realised { get; init; }

    /// <summary>The weight of that stand-in.</summary>
    public double Tail { get; init; }
}

/// <summary>Follows the return of each transition of a stream, in bounded memory.</summary>
internal sealed class ReturnFollower(Predictor predictor, Action<ScoredStep> score)
{
    /// <summary>Past this many horizons, two returns of a series hardly overlap.</summary>
    private const double HorizonsInBlock = 10;

    private const double LongestBlock = 100_000;

    private readonly List<(ScoredStep Step, double Reward, double Discount)> waiting = [];
    private long steps;

    public void Read(IEnumerable<LoggedStep> log)
    {
        var group = steps;
        var horizons = 0.0;
        var beyond = 0.0;
        var blockEnds = new List<int>();
        foreach (var step in log)
        {
            var discount = step.DiscountOr(predictor.Plan.Discount);
            var value = predictor.Value(step.State, step.Action);
            beyond = predictor.NextValue(step);
            var innovation = step.Reward + (discount * beyond) - value;
            waiting.Add((new(steps++, group, step.State, step.Weight ?? 1, value, innovation), step.Reward, discount));
            horizons += Math.Max(1 - discount, HorizonsInBlock / LongestBlock);
            if (!step.EndsEpisode && horizons < HorizonsInBlock - 1e-6)
            {
                continue;
            }

            group = steps;
            horizons = 0;
            blockEnds.Add(waiting.Count);
            if (step.EndsEpisode)
            {
                Settle(waiting.Count, beyond);
                blockEnds.Clear();
            }
            else if (blockEnds is [_, var second, var third, var fourth])
            {
                // The older two blocks have been followed for twenty horizons.
                Settle(second, beyond);
                blockEnds = [third - second, fourth - second];
            }
        }

        Settle(waiting.Count, beyond);
    }

    /// <summary>Works the returns back from the value that follows them, and scores the oldest <paramref name="count"/>.</summary>
    private void Settle(int count, double beyond)
    {
        var realised = beyond;
        var tail = 1.0;
        for (var t = waiting.Count - 1; t >= 0; t--)
        {
            var (step, reward, discount) = waiting[t];
            realised = reward + (discount * realised);
            tail *= discount;
            if (t < count)
            {
                score(step with { Realised = realised, Tail = tail });
            }
        }

        waiting.RemoveRange(0, count);
    }
}
