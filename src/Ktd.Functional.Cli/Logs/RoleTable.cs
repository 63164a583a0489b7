namespace Ktd.Functional.Cli;

/// <summary>Which columns of a file were taken for what, as rows of a table to print.</summary>
internal static class RoleTable
{
    public static IEnumerable<string[]> Of(LogFile file)
    {
        foreach (var role in Enum.GetValues<Role>())
        {
            if (Describe(file, role) is { } columns)
            {
                yield return [Roles.Word(role), columns];
            }
        }

        if (file.Roles.Unused.Any())
        {
            yield return ["not used", SafeText.List(file.Roles.NamesOf(file.Roles.Unused))];
        }
    }

    private static string? Describe(LogFile file, Role role)
    {
        var roles = file.Roles.Roles;
        var names = file.Roles.NamesOf(file.Roles[role]).ToList();
        var text = file.Roles.NamesOf(file.State.TextColumns).ToHashSet();
        var isOwnEpisode = roles.EachRowEnds || file.Roles[Role.Tenure] is not [];
        var listed = SafeText.List(names);
        return (role, names.Count) switch
        {
            (Role.State, 0) => "(no column; --state names some)",
            (Role.State, _) => SafeText.List(names.Select(name => text.Contains(name) ? $"{name} (text)" : name)),
            (Role.NextState, 0) when roles.Timing.Every is not null || isOwnEpisode => null,
            (Role.NextState, 0) => "(the episode's next row)",
            (Role.Reward, 0) when roles.StepReward is { } reward => $"({reward} for every row)",
            (Role.Episode, 0) when isOwnEpisode => "(each row)",
            (Role.Episode, 0) => "(none, so each row follows on from the one before; --episode names a column)",
            (_, 0) => null,
            (Role.Action or Role.NextAction, _) when !file.WithActions => $"{listed} (not used: this algorithm values states)",
            (Role.Time, _) when (roles.Timing.Per ?? roles.Timing.Every) is not null => $"{listed} (γ is per {roles.Timing.Step})",
            _ => listed,
        };
    }
}
