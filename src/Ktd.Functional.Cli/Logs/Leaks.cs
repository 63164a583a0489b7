namespace Ktd.Functional.Cli;

/// <summary>Looks in a log's first episodes for a state column that was written with hindsight, such as the life that remains.</summary>
internal static class Leaks
{
    private const int FewestEpisodes = 3;

    /// <summary>The share of the returns' variance past which a column can hardly be a forecast of them.</summary>
    private const double Explained = 0.999;

    public static IEnumerable<string> Warnings(Log log, double discount)
    {
        var episodes = Episodes(log.Counts?.Head ?? []);

        // Where all episodes run alike, any count of their steps tells the return, and fairly.
        var differInLength = episodes.DistinctBy(steps => steps.Length).Count() >= FewestEpisodes;
        var differInReturn = episodes.DistinctBy(steps => steps.Sum(step => step.Reward)).Count() > 1;
        var arePeriods = log.Rows.Timing is { HasTenure: true } or { Every: not null };
        if (arePeriods || episodes.Count < FewestEpisodes || episodes.Average(steps => steps.Length) < 2)
        {
            yield break;
        }

        var all = episodes.SelectMany(steps => steps).ToArray();
        var stepsLeft = episodes.SelectMany(steps => steps.Select((_, t) => steps.Length - t)).ToArray();
        var totals = episodes.SelectMany(steps => Enumerable.Repeat(steps.Sum(step => step.Reward), steps.Length)).ToArray();
        double[][] outcomes = differInReturn ? [Returns(episodes, 1), Returns(episodes, discount), totals] : [];
        var rewards = Array.ConvertAll(all, step => step.Reward);
        foreach (var (cell, column) in log.First.State.Columns.Where(column => column.Kind == ColumnKind.Number).Index())
        {
            var values = Array.ConvertAll(all, step => step.State.NumberCells[cell]);
            var tellsReturn = Array.Exists(outcomes, outcome => AreInLine(values, outcome) && !AreInLine(rewards, outcome));
            if (tellsReturn || (differInLength && CountsDown(values, stepsLeft)))
            {
                yield return $"{log.Name}: state column {SafeText.Quote(column.Name)} gives the return away: it tells exactly how each " +
                    "episode goes on. Unless it is known at the time, leave it out with --state.";
            }
        }
    }

    /// <summary>The episodes that terminated, or if none did, those that were truncated.</summary>
    private static List<LoggedStep[]> Episodes(List<LoggedStep> steps)
    {
        var episodes = new List<LoggedStep[]>();
        var start = 0;
        foreach (var (t, _) in steps.Index().Where(step => step.Item.EndsEpisode))
        {
            episodes.Add([.. steps[start..(t + 1)]]);
            start = t + 1;
        }

        var terminated = episodes.FindAll(episode => episode[^1].Ending == Ending.Terminated);
        return terminated is [] ? episodes : terminated;
    }

    private static double[] Returns(List<LoggedStep[]> episodes, double discount)
    {
        var steps = episodes.SelectMany(episode => episode).ToArray();
        var returns = new double[steps.Length];
        for (var t = steps.Length - 1; t >= 0; t--)
        {
            returns[t] = steps[t].Reward + (steps[t].EndsEpisode ? 0 : steps[t].DiscountOr(discount) * returns[t + 1]);
        }

        return returns;
    }

    /// <summary>Whether the values follow from the steps that remain alone, in more ways than marking the last one.</summary>
    private static bool CountsDown(double[] values, int[] stepsLeft) =>
        values.Distinct().Count() > 2 && values.Zip(stepsLeft).Distinct().Count() == stepsLeft.Distinct().Count();

    private static bool AreInLine(double[] xs, double[] ys)
    {
        var xMean = xs.Average();
        var yMean = ys.Average();
        var product = xs.Zip(ys, (x, y) => (x - xMean) * (y - yMean)).Sum();
        var squares = xs.Sum(x => (x - xMean) * (x - xMean)) * ys.Sum(y => (y - yMean) * (y - yMean));
        return product * product > Explained * squares && xs.Distinct().Count() > 1 && ys.Distinct().Count() > 1;
    }
}
