using System.Collections.Immutable;
using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The flags that say how a file is written, what its columns are for, and what one step is.</summary>
internal sealed class InputFlags
{
    public const string Formats = "CSV, TSV, aligned text, JSON Lines, Parquet, a workbook or a folder of part files; - is standard input.";

    private static readonly Dictionary<Role, string> Help = new()
    {
        [Role.State] = "The state's columns: names, positions from 1, ranges (3-8) or patterns (x*). " +
            "Else state, state_* and obs*, or all with no other role.",
        [Role.NextState] = "The next state's columns. Else next_ + each state column or new_obs*, or the episode's next row.",
        [Role.Reward] = "The reward's column. Else reward or rewards.",
        [Role.Action] = "The action's column. Else action or actions.",
        [Role.NextAction] = "The next action's column. Else next_action, or the episode's next row.",
        [Role.Episode] = "The columns that together name the episode. Else episode, episode_id or eps_id.",
        [Role.Terminated] = "The flag for an end after which nothing follows. Else terminated, terminal or done.",
        [Role.Truncated] = "The flag for a record that was cut off. Else truncated or timeout.",
        [Role.Time] = "Dates or numbers that order each episode's rows, across files too. Else the rows are in order.",
        [Role.Tenure] = "Each row is a whole record, seen for this many periods. Its end flag belongs to the last.",
        [Role.Weight] = "A row stands for this many like it.",
    };

    private readonly FormatFlags format = new();
    private readonly Dictionary<Role, Option<string[]>> columns;

    private readonly Option<string[]> text =
        new("--text") { HelpName = "columns", Description = "State columns that hold names, even if they look like numbers." };

    private readonly Option<string> ends = new("--ends") { Description = "How an episode that stops with no flag counts. Else truncated." };
    private readonly Option<double?> stepReward =
        NumberFlag.Real("--step-reward", "Every row earns this, and no column holds rewards. With 1, a value is the steps that remain.");

    private readonly Option<string> per = new("--per")
    {
        HelpName = "unit",
        Description = "γ is per this much of --time: second, minute, hour, day, week, month, quarter, year, 2weeks, or a number.",
    };

    private readonly Option<string> every =
        new("--every") { HelpName = "unit", Description = "The rows are events, such as orders, summed into periods of this length." };

    private readonly Option<string> until =
        new("--until") { HelpName = "time", Description = "With --every, all records run to the end of this. Else the log's last time." };

    private readonly Option<string> dates =
        new("--dates") { Description = "The order of a date such as 01/02/03, or that times are numbers." };

    /// <param name="isLog">Whether the file's rows are to become transitions, and are not only read for their states.</param>
    public InputFlags(Command command, bool isLog)
    {
        ends.AcceptOnlyFromAmong("terminated", "truncated");
        dates.AcceptOnlyFromAmong([.. Enum.GetValues<DateOrder>().Select(TimeReader.Word)]);
        var roles = Enum.GetValues<Role>().Where(role => isLog || role is not (Role.NextState or Role.NextAction));
        columns = roles.ToDictionary(role => role, FlagOf);
        Option[] ofLogs = isLog ? [text, ends, per, every] : [];
        foreach (var option in (Option[])[.. columns.Values, stepReward, .. ofLogs, until, dates, .. format.All])
        {
            command.Add(option);
        }
    }

    public Roles RolesOf(ParseResult parsed)
    {
        var named = columns.Select(role => KeyValuePair.Create(role.Key, parsed.GetValue(role.Value) ?? []));
        var roles = new Roles(named.Where(role => role.Value is not []).ToImmutableDictionary())
        {
            Text = parsed.GetValue(text) ?? [],
            Ends = parsed.GetValue(ends) is { } ending ? Enum.Parse<Ending>(ending, ignoreCase: true) : null,
            StepReward = parsed.GetValue(stepReward),
            Dates = parsed.GetValue(dates) is { } word ? Enum.GetValues<DateOrder>().First(order => TimeReader.Word(order) == word) : null,
            Timing = new() { Per = LengthOf(parsed, per), Every = LengthOf(parsed, every) },
            Until = parsed.GetValue(until),
        };
        var fault = roles switch
        {
            { StepReward: not null } when roles[Role.Reward] is not null => "Give --reward or --step-reward, not both.",
            { StepReward: < -Limits.Magnitude or > Limits.Magnitude } => "--step-reward must be under 1e30 in size.",
            { Timing: { Per: not null, Every: not null } } => "Give --per or --every, not both.",
            _ => null,
        };
        return fault is null ? roles : throw new UsageException(fault);
    }

    public LogFormat FormatOf(ParseResult parsed) => format.Of(parsed);

    private static Option<string[]> FlagOf(Role role) => new($"--{Roles.Word(role)}")
    {
        HelpName = role is Role.State or Role.NextState or Role.Episode or Role.Time ? "columns" : "column",
        Description = Help[role],
    };

    private static TimeLength? LengthOf(ParseResult parsed, Option<string> flag) => parsed.GetValue(flag) is { } spelled
        ? TimeLength.Parse(spelled) ?? throw new UsageException(
            $"{flag.Name} takes second, minute, hour, day, week, month, quarter or year, a multiple such as 2weeks, " +
            $"or a positive number, but is {SafeText.Quote(spelled)}.")
        : null;
}
