namespace Ktd.Functional;

/// <summary>Logs with actions, checked and read into memory.</summary>
/// <param name="Log">Their steps, with missing cells filled in.</param>
/// <param name="Propensities">The propensity of each row, if they were given.</param>
/// <param name="Imputation">How the cells were filled in.</param>
/// <param name="Incomplete">How many rows had a missing cell.</param>
internal sealed record DecisionInput(DecisionLog Log, double[]? Propensities, Imputation Imputation, int Incomplete)
{
    private const int MostSteps = 20_000_000;
    private const int MostActions = 1000;

    public static DecisionInput Read(DecisionOptions options, IReadOnlyList<TransitionLog> logs)
    {
        Require.Fraction(options.Discount, "discount γ");
        if (logs.Any(log => !log.HasActions))
        {
            throw Fail.Input($"Policies are judged by the actions that a log took, and this log has none.");
        }

        var steps = Steps(logs, options.Discount);
        RequireUsable(steps, options.Discount);
        var imputation = Imputation.Of(logs[0].Schema, [steps]);
        var incomplete = steps.Count(step => Imputation.HasMissing(step.State));
        for (var t = 0; t < steps.Length; t++)
        {
            steps[t] = steps[t].Map(imputation.Fill);
        }

        var propensities = options.Propensities is { } given ? Checked(given, steps.Length) : null;
        if (Array.Exists(steps, step => step.Weight is not (null or 1)))
        {
            var copies = Copies(steps);
            propensities = propensities is null ? null : Array.ConvertAll(copies, t => propensities[t]);
            steps = Array.ConvertAll(copies, t => steps[t] with { Weight = null });
        }

        var sample = new Sample(steps, options.Discount);
        if (options.Discount == 0 && DecisionLog.IsUnbroken(sample))
        {
            sample = new(Array.ConvertAll(steps, step => step with { Ending = Ending.Terminated }), 0);
        }

        return new(new(imputation.Filled, sample), propensities, imputation, incomplete);
    }

    /// <summary>A policy for the states as they were given, on the states of <see cref="Log"/>.</summary>
    public TargetPolicy<Observation, string> OnFilledStates(TargetPolicy<Observation, string> policy)
    {
        static string Given(string text) => text == Imputation.MissingText ? null! : text;
        Observation Restored(Observation state) => new(Imputation.Restore(state).Numbers, [.. state.Texts.Select(Given)]);
        return Incomplete == 0 && Imputation.Gaps.Count == 0 ? policy : new(state => policy.Probabilities(Restored(state)));
    }

    /// <summary>The steps of all the logs. One that stops in mid-episode is cut off there.</summary>
    private static LoggedStep[] Steps(IReadOnlyList<TransitionLog> logs, double discount)
    {
        var steps = new List<LoggedStep>();
        foreach (var log in TransitionLog.Read(logs, nameof(Decide), discount))
        {
            steps.AddRange(log.Take(MostSteps + 1 - steps.Count));
            if (steps.Count > 0)
            {
                steps[^1] = TransitionLog.Closed(steps[^1]);
            }
        }

        return [.. steps];
    }

    private static void RequireUsable(LoggedStep[] steps, double discount)
    {
        if (steps.Length is < 2 or > MostSteps)
        {
            var count = steps.Length > MostSteps ? "more" : $"{steps.Length}";
            throw Fail.Input($"Judging policies takes from 2 to {MostSteps:N0} transitions, and the log has {count}.");
        }

        if (steps.Select(step => step.Action).Distinct().Skip(MostActions).Any())
        {
            throw Fail.Input($"The log has over {MostActions:N0} different actions. If they are quantities, round them to a few levels.");
        }

        if (Array.TrueForAll(steps, step => step.DiscountOr(discount) == 1))
        {
            throw new Refusal.NothingTerminates().With(
                ErrorKind.InvalidInput,
                "With γ = 1 a value is the sum of the rewards until the episode terminates, but nothing in the log terminates. "
                + "Use a discount below 1, or mark where episodes terminate.");
        }
    }

    private static double[] Checked(IEnumerable<double> given, int steps)
    {
        var propensities = given.Take(steps + 1).ToArray();
        if (propensities.Length != steps)
        {
            var count = propensities.Length > steps ? "more" : $"{propensities.Length}";
            throw Fail.Dimension($"The logs have {steps} transitions, and there are {count} propensities.");
        }

        return Array.FindIndex(propensities, propensity => propensity is not (> 0 and <= 1)) is >= 0 and var bad
            ? throw Fail.Input($"The propensity of transition {bad + 1} is {propensities[bad]}; it must be above 0 and at most 1.")
            : propensities;
    }

    /// <summary>The rows, with each episode as many times as its weight. Its copies can then be held out apart.</summary>
    private static int[] Copies(LoggedStep[] steps)
    {
        var copies = new List<int>();
        for (int start = 0, t = 0; t < steps.Length; t++)
        {
            var weight = steps[t].Weight ?? 1;
            if (!double.IsInteger(weight) || weight != (steps[start].Weight ?? 1))
            {
                throw Fail.Input($"Transition {t + 1} has the weight {weight}. It must be a count, the same all through its episode.");
            }

            if (steps[t].EndsEpisode)
            {
                var episode = new Rows(start, t + 1);
                if (copies.Count + (weight * episode.Count) > MostSteps)
                {
                    throw Fail.Input($"With its weights the log stands for over {MostSteps:N0} transitions, too many to hold.");
                }

                copies.AddRange(Enumerable.Repeat(episode, (int)weight).SelectMany(copy => copy.Steps));
                start = t + 1;
            }
        }

        return [.. copies];
    }
}
