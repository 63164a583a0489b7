namespace Ktd.Functional.Cli;

/// <summary>Checks that a table holds the past that a model's memory needs.</summary>
internal static class PastChecks
{
    public static void RequireColumns(LogFile file, LogSettings settings)
    {
        if (settings.Recall is not { Memory.Plan: var plan })
        {
            return;
        }

        bool Lacks(Role role) => file.Roles[role] is [] && settings.Given[role] is null;
        bool Lost(Role role) => Lacks(role) && settings.Remembered[role] is not (null or [Roles.None]);
        var name = file.Table.File;
        var hasEnds = !Lacks(Role.Terminated) || !Lacks(Role.Truncated) || file.NextState is not null;
        if (Lost(Role.Episode) || (Lacks(Role.Episode) && !hasEnds && !plan.IsForSeries))
        {
            throw new DataException(
                $"{name}: the model remembers each episode's past, but nothing here tells the episodes apart. Give every row of " +
                "each, and name their column with --episode, or pass --episode none if all the rows are of one.");
        }

        if (Lost(Role.Time))
        {
            throw new DataException(
                $"{name}: the model remembers each episode's past, but the rows have no times. Name their column with --time, " +
                "or pass --time none if they are in order.");
        }

        if (plan.Rewards != PastRewards.None && Lacks(Role.Reward) && file.Roles.Roles.StepReward is null)
        {
            throw new DataException($"{name}: the model remembers past rewards, but there are none. Name their column with --reward.");
        }
    }

    /// <summary>Once the logs have been read, warns of those that look like a table of present states.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<Log> logs, Recall? recall) =>
        from log in logs
        where recall is not null && log.Rows.Timing.Every is null && log.Counts?.Rows == log.Counts?.NamedEpisodes
        select $"{log.Name}: every episode has one row, so each is valued as if it had just begun. If they have a past, give its rows too.";
}
