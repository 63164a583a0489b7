namespace Ktd.Functional;

/// <summary>How long an episode has run, and when it was active. A step is active if it earned something, or was the first.</summary>
/// <param name="Age">The steps so far.</param>
/// <param name="Count">The active ones.</param>
/// <param name="Recency">The steps since the last of those.</param>
/// <param name="MeanReward">What an active step earned on average.</param>
internal readonly record struct Activity(long Age, long Count, long Recency, double MeanReward)
{
    /// <summary>A rate starts from half an active step in four, so that one early event does not make it huge.</summary>
    private const double PriorCount = 0.5;

    private const double PriorSteps = 4;

    /// <summary>The names of the numbers that <see cref="AddTo"/> gives.</summary>
    public static string[] Names(bool withAge) =>
        withAge ? [.. Names(withAge: false), "rate", "mean reward", "log recency", "overdue", "log age"] : ["live rate", "live reward"];

    public bool IsActive(double reward) => Age == 0 || Math.Abs(reward) > 0;

    public Activity With(double reward)
    {
        if (!IsActive(reward))
        {
            return this with { Age = Age + 1, Recency = Recency + 1 };
        }

        var earned = double.IsNaN(reward) ? 0 : reward;
        return new(Age + 1, Count + 1, Recency: 0, MeanReward + ((earned - MeanReward) / (Count + 1)));
    }

    /// <summary>
    /// A silence means more after frequent events than after rare ones, and no sum of a rate and a recency can say so. The live rate
    /// does: it is the rate times a rough chance that the episode has not stopped unseen. The fit decides how far to trust it.
    /// </summary>
    public void AddTo(List<double> numbers, bool withAge)
    {
        var repeats = Math.Max(Count - 1, 0) + PriorCount;
        var steps = Age + PriorSteps;
        var rate = repeats / steps;
        var stepsToLastEvent = steps - Recency;
        var missedEvents = Recency * repeats / stepsToLastEvent;
        var chanceOfSilence = Math.Pow(stepsToLastEvent / steps, repeats);
        var oddsOfStopping = PriorCount / (Count + 1);
        var liveRate = rate * chanceOfSilence / (chanceOfSilence + oddsOfStopping);
        numbers.AddRange(liveRate, liveRate * MeanReward);
        if (withAge)
        {
            numbers.AddRange(rate, MeanReward, Math.Log(1 + Recency), Math.Log(1 + missedEvents), Math.Log(1 + Age));
        }
    }
}
