using System.Collections.Immutable;
using System.CommandLine;

namespace Ktd.Functional.Cli;

/// <summary>The flags that say how a file is written, and what its columns are for.</summary>
internal sealed class InputFlags
{
    private static readonly Dictionary<Role, string> Help = new()
    {
        [Role.State] = "The state's columns: names, positions from 1, ranges (3-8) or patterns (x*). Else state, state_* and obs*, or all with no other role.",
        [Role.NextState] = "The next state's columns. Else next_ + each state column or new_obs*, or the episode's next row.",
        [Role.Reward] = "The reward's column. Else reward or rewards.",
        [Role.Action] = "The action's column. Else action or actions.",
        [Role.NextAction] = "The next action's column. Else next_action, or the episode's next row.",
        [Role.Episode] = "The column that names the episode. Else episode, episode_id or eps_id.",
        [Role.Terminated] = "The flag for an end after which nothing follows. Else terminated, terminal or done.",
        [Role.Truncated] = "The flag for a record that was cut off. Else truncated or timeout.",
    };

    private readonly Dictionary<Role, Option<string[]>> columns;
    private readonly Option<string[]> text =
        new("--text") { HelpName = "columns", Description = "State columns that hold names, even if they look like numbers." };
    private readonly Option<string> ends = new("--ends") { Description = "How an episode that stops with no flag counts. Else truncated." };
    private readonly Option<bool> skipBadRows = new("--skip-bad-rows") { Description = "Count the rows that cannot be read, and go on without them." };
    private readonly Option<string> delimiter =
        new("--delimiter") { HelpName = "character", Description = "What separates cells: one character, tab or space." };
    private readonly Option<string> decimalMark = new("--decimal") { Description = "The decimal mark." };
    private readonly Option<string> encoding =
        new("--encoding") { HelpName = "name", Description = "The text's encoding, such as windows-1251 or shift_jis." };
    private readonly Option<bool> header = new("--header") { Description = "The table's first row names the columns." };
    private readonly Option<bool> noHeader = new("--no-header") { Description = "The table's first row is data." };
    private readonly Option<int?> skipLines = NumberFlag.Whole<int>("--skip-lines", "How many lines stand above the table.");

    /// <param name="isLog">Whether the file has rewards and episodes, and not only states.</param>
    public InputFlags(Command command, bool isLog)
    {
        ends.AcceptOnlyFromAmong("terminated", "truncated");
        decimalMark.AcceptOnlyFromAmong("point", "comma");
        columns = Enum.GetValues<Role>().Where(role => isLog || role is Role.State or Role.Action).ToDictionary(
            role => role,
            role => new Option<string[]>($"--{Roles.Word(role)}") { HelpName = role <= Role.NextState ? "columns" : "column", Description = Help[role] });
        Option[] ofLogs = isLog ? [text, ends] : [];
        foreach (var option in (Option[])[.. columns.Values, .. ofLogs, skipBadRows, delimiter, decimalMark, encoding, header, noHeader, skipLines])
        {
            command.Add(option);
        }
    }

    public Roles RolesOf(ParseResult parsed) =>
        new(columns.Where(role => parsed.GetValue(role.Value) is [_, ..]).ToImmutableDictionary(role => role.Key, role => parsed.GetValue(role.Value)!))
        {
            Text = parsed.GetValue(text) ?? [],
            Ends = parsed.GetValue(ends) is { } ending ? Enum.Parse<Ending>(ending, ignoreCase: true) : null,
        };

    public LogFormat FormatOf(ParseResult parsed) => new()
    {
        SkipBadRows = parsed.GetValue(skipBadRows),
        DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
        Delimiter = parsed.GetValue(delimiter) switch
        {
            null => null,
            "tab" or @"\t" or "\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            [>= ' ' and <= '~' and not ('"' or '#') and var one] => one,
            var other => throw new UsageException($"--delimiter takes tab, space or one ASCII character (not \" or #), but is {SafeText.Quote(other)}."),
        },
        Encoding = parsed.GetValue(encoding) is { } name
            ? TextSource.Named(name)
                ?? throw new UsageException($"There is no encoding {SafeText.Quote(name)}. Some are utf-8, utf-16, windows-1252, gbk and shift_jis.")
            : null,
        HasHeader = (parsed.GetValue(header), parsed.GetValue(noHeader)) switch
        {
            (true, true) => throw new UsageException("Give --header or --no-header, not both."),
            (false, false) => null,
            var (has, _) => has,
        },
        SkipLines = parsed.GetValue(skipLines) is not < 0 and var lines ? lines : throw new UsageException("--skip-lines cannot be negative."),
    };
}
