namespace Ktd.Functional;

/// <summary>Decides from some episodes what is worth remembering.</summary>
internal static class MemoryPlanner
{
    /// <summary>Past this share of the returns lying beyond the ends of their records, values are mostly extrapolated.</summary>
    public const double MostlyUnseen = 0.5;

    /// <summary>If fewer of the rewards than this are 0, they are not taken for events.</summary>
    private const double QuietShare = 0.3;

    /// <summary>The plan that keeps whatever changes within these episodes. The mean of anything else would only repeat it.</summary>
    /// <param name="spec">The half-lives.</param>
    /// <param name="sample">The episodes, with their missing cells.</param>
    /// <param name="width">How many numbers a state has of its own.</param>
    /// <param name="arePeriods">Whether the steps are periods of events.</param>
    public static MemoryPlan For(MemorySpec spec, Sample sample, int width, bool arePeriods)
    {
        var moves = Array.FindAll(sample.Steps, step => step.Ending != Ending.Terminated);
        bool Changes(int cell) => Array.Exists(moves, step => !step.State.NumberCells[cell].Equals(step.NextState.NumberCells[cell]));
        var rewards = PastRewards.None;
        if (arePeriods || Array.Exists(moves, step => step.Reward != moves[0].Reward))
        {
            var areSparse = moves.Count(step => step.Reward == 0) >= QuietShare * moves.Length;
            rewards = (arePeriods || areSparse) && !sample.IsSeries ? PastRewards.Events : PastRewards.Means;
        }

        // The age of one long series never comes again. Nor can a trend in age be followed far past records that never end.
        var hasAge = !sample.IsSeries && !(rewards == PastRewards.Events && sample.TailShare > MostlyUnseen);
        return new(spec, width, Enumerable.Range(0, width).Where(Changes).ToArray(), rewards, hasAge);
    }
}
