namespace Ktd.Functional.Cli;

/// <summary>Settles what the times of some files mean, and refuses flags that do not suit them.</summary>
internal static class LogTiming
{
    public static Timing Of(IReadOnlyList<LogFile> files)
    {
        var first = files[0];
        var roles = first.Roles.Roles;
        if (files.FirstOrDefault(file => file.Times?.HasDates != first.Times?.HasDates) is { } other)
        {
            throw Unlike(other, "do not have the same kind of --time, so their rows cannot be ordered.");
        }

        if (files.FirstOrDefault(file => file.Roles[Role.Episode].Length != first.Roles[Role.Episode].Length) is { } unnamed)
        {
            throw Unlike(unnamed, "do not name their episodes alike. List the columns with --episode.");
        }

        var timing = new Timing
        {
            HasTime = first.Times is not null,
            HasDates = first.Times?.HasDates ?? false,
            HasTenure = first.Roles[Role.Tenure] is not [],
            Per = roles.Timing.Per,
            Every = roles.Timing.Every,
            Until = roles.Until is { } text ? EndOf(text, first) : roles.Timing.Until,
        };
        Check(timing, first);
        return timing;

        DataException Unlike(LogFile file, string problem) => new($"{file.Table.File} and {first.Table.File} {problem}");
    }

    /// <summary>Refuses a unit that would change what a model's γ means.</summary>
    public static void RequireSame(Timing given, Timing model)
    {
        if ((given.Per is not null && given.Per != model.Per) || (given.Every is not null && given.Every != model.Every))
        {
            var flag = given.Per is null ? "--every" : "--per";
            throw new UsageException($"The model's γ is per {model.Step}, and {flag} cannot change that.");
        }
    }

    private static double EndOf(string text, LogFile file)
    {
        if (file.Roles.Roles.Timing.Every is null)
        {
            throw new UsageException("--until ends the periods of --every, and there are none.");
        }

        var example = file.Times is { HasDates: true } ? "a date such as 2025-01-31" : "a number, as the log's times are";
        return file.Times?.EndOf(text) ?? throw new UsageException($"--until takes {example}, but is {SafeText.Quote(text)}.");
    }

    private static void Check(Timing timing, LogFile file)
    {
        if (timing is { HasTenure: true, HasTime: true })
        {
            throw new UsageException("With --tenure each row is a whole record, so it takes no --time, --per or --every.");
        }

        if (timing.Every is not null && file.Roles.Roles.Ends == Ending.Terminated)
        {
            throw new UsageException("With --every a record runs to --until. In place of --ends, --terminated marks a last event.");
        }

        if (timing.Every is not null && file.WithActions)
        {
            throw new UsageException("A period of --every has no one action, so choose an algorithm that values states.");
        }

        if ((timing.Per ?? timing.Every) is { } unit && unit.IsForDates != timing.HasDates)
        {
            var flag = timing.Per is null ? "--every" : "--per";
            var advice = timing.HasDates ? $"dates. Give a unit, as in {flag} week" : $"plain numbers. Give a number, as in {flag} 1";
            throw new DataException($"{file.Table.File}: {flag} {unit} does not suit its times, which are {advice}.");
        }
    }
}
