using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>The names under which a column's role is found without a flag.</summary>
internal static partial class ColumnNames
{
    public static readonly string[] Reward = ["reward", "rewards"];
    public static readonly string[] Action = ["action", "actions"];
    public static readonly string[] NextAction = ["nextaction", "nextactions"];
    public static readonly string[] Episode = ["episode", "episodeid", "epsid"];

    // In order of preference: where a log has both, `done` also covers time limits.
    public static readonly string[] Terminated = ["terminated", "terminateds", "terminal", "terminals", "done", "dones"];
    public static readonly string[] Truncated = ["truncated", "truncateds", "timeout", "timeouts"];

    private static readonly HashSet<string> Single = [.. Reward, .. Action, .. NextAction, .. Episode, .. Terminated, .. Truncated];

    /// <summary>A name without its letter case and word breaks, so that NextState, next_state and "Next state" are one.</summary>
    public static string Key(string name) => string.Concat(name.Where(letter => letter is not ('_' or ' ' or '-' or '.'))).ToLowerInvariant();

    public static string Positional(int column) => $"column{column + 1}";

    public static bool IsPositional(string name) => PositionalName().IsMatch(name);

    public static bool IsState(string name) => StateName().IsMatch(name) && !IsNextState(name);

    public static bool IsNextState(string name) => NextStateName().IsMatch(name);

    public static bool HasSingleRole(string name) => Single.Contains(Key(name));

    public static bool IsConventional(string name) => name.Length < 100 && (HasSingleRole(name) || IsState(name) || IsNextState(name));

    /// <summary>The keys that the next value of a state column may have.</summary>
    public static string[] NextKeys(string state) => Key(state) is var key && key.StartsWith("obs", StringComparison.Ordinal)
        ? [$"next{key}", $"{key}next", $"new{key}"]
        : [$"next{key}", $"{key}next"];

    /// <summary>Whether pandas, R or Spark wrote the column only to number the rows.</summary>
    public static bool IsIndex(Table table, int column) =>
        IndexName().IsMatch(table.Headings[column])
        || (column == 0 && table.HasHeader && table.Headings.Length > 1 && table.Headings[0] == "")
        || (column == 0 && table.Headings[0] is "index" or "level_0" or "X" && table.Sample.Count > 1 && table.Sample[0][0] is "0" or "1"
            && table.Sample.Index().All(row => row.Item[0] == $"{row.Index + (table.Sample[0][0] == "1" ? 1 : 0)}"));

    [GeneratedRegex(@"^column[0-9]+$")]
    private static partial Regex PositionalName();

    [GeneratedRegex(@"^(states?|state[_ .\[][^,;|\t]*|obs[^,;|\t]*)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StateName();

    [GeneratedRegex(@"^(next[_ .-]?(state|obs)[^,;|\t]*|new[_ .-]?obs[^,;|\t]*|(state|obs)[^,;|\t]*[_ .-]next)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NextStateName();

    [GeneratedRegex(@"^(Unnamed: [0-9.]+|__index_level_[0-9]+__|\.\.\.1|_c0)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex IndexName();
}
