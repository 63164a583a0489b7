namespace Ktd.Functional;

/// <summary>Where a transition that went on began, and where it led.</summary>
internal readonly record struct Move(Observation State, string Action, Observation NextState, string NextAction, double? Discount)
{
    /// <summary>Null for a transition that terminated, or whose next state is unknown.</summary>
    public static Move? Of(in LoggedStep step, bool withActions)
    {
        if (step.Ending == Ending.Terminated || step.NextStateIsUnknown)
        {
            return null;
        }

        var action = withActions ? step.Action : TransitionLog.NoAction;
        var nextAction = withActions && step.HasNextAction ? step.NextAction! : action;
        return new(step.State, action, step.NextState, nextAction, step.Discount);
    }
}

/// <summary>A move that was seen, which lends its next state to last rows like it.</summary>
/// <param name="Move">The move.</param>
/// <param name="Weight">How often it was seen.</param>
/// <param name="Uses">How many transitions of earlier fits rest on it: its own, and its share of their last rows.</param>
internal sealed record Donor(Move Move, double Weight, double Uses = 0)
{
    /// <summary>The moves of these transitions.</summary>
    public static IEnumerable<Donor> In(IEnumerable<LoggedStep> steps, bool withActions) =>
        from step in steps
        let move = Move.Of(step, withActions)
        where move is not null
        select new Donor(move.Value, step.Weight ?? 1);

    /// <summary>One donor for each different move, in the order in which they first occur.</summary>
    public static Donor[] Pool(IEnumerable<Donor> donors) =>
        [.. donors.GroupBy(donor => donor.Move).Select(same => new Donor(same.Key, same.Sum(d => d.Weight), same.Sum(d => d.Uses)))];

    /// <summary>
    /// At most this many donors, in about the same proportions. Heavy ones all stay, and light ones take turns. The weights are
    /// scaled so that a light one claims no more evidence than it had.
    /// </summary>
    public static Donor[] Thin(Donor[] donors, int most)
    {
        if (donors.Length <= most)
        {
            return donors;
        }

        var threshold = donors.Sum(donor => donor.Weight) / most;
        var scale = Math.Min(donors.Min(donor => donor.Weight) / threshold, 1);
        var kept = new List<Donor>();
        var owed = threshold / 2;
        foreach (var donor in donors)
        {
            var isHeavy = donor.Weight >= threshold;
            owed += isHeavy ? 0 : donor.Weight;
            if (isHeavy || owed >= threshold)
            {
                owed -= isHeavy ? 0 : threshold;
                var weight = scale * Math.Max(donor.Weight, threshold);
                kept.Add(new(donor.Move, weight, donor.Uses * weight / donor.Weight));
            }
        }

        return [.. kept];
    }
}
