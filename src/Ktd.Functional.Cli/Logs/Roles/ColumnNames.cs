using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>The names under which a column's role is found without a flag.</summary>
internal static partial class ColumnNames
{
    private static readonly Dictionary<Role, string[]> Keys = new()
    {
        [Role.Reward] = ["reward", "rewards"],
        [Role.Action] = ["action", "actions"],
        [Role.NextAction] = ["nextaction", "nextactions"],
        [Role.Episode] = ["episode", "episodeid", "epsid"],

        // In order of preference: where a log has both, `done` also covers time limits.
        [Role.Terminated] =
        [
            "terminated", "terminateds", "termination", "terminations", "isterminated", "terminal", "terminals", "isterminal",
            "done", "dones", "isdone",
        ],
        [Role.Truncated] =
        [
            "truncated", "truncateds", "truncation", "truncations", "istruncated", "timeout", "timeouts", "timelimittruncated",
        ],
    };

    private static readonly HashSet<string> Single = [.. Keys.Values.SelectMany(keys => keys)];

    public static string[] Of(Role role) => Keys.GetValueOrDefault(role, []);

    public static bool IsKnownFlag(string name) => Of(Role.Terminated).Concat(Of(Role.Truncated)).Contains(Heading.Key(name));

    public static bool SuggestsEnding(string name) => EndingKey().IsMatch(Heading.Key(name));

    public static bool SuggestsTime(string name) => TimeKey().IsMatch(Heading.Key(name));

    public static bool SuggestsTenure(string name) => Heading.Key(name).Contains("tenure", StringComparison.Ordinal);

    public static bool SuggestsWeight(string name) => Heading.Key(name) is "count" or "counts" or "weight" or "sampleweight" or "freq";

    /// <summary>Whether the name is that of something that loggers write beside a state: a time, an identifier or a remark.</summary>
    public static bool IsBookkeeping(string name) =>
        SuggestsTime(name) || SuggestsWeight(name) || IdentifierName().IsMatch(name) || BookkeepingKey().IsMatch(Heading.Key(name));

    public static bool IsPropensity(string name) =>
        Heading.Key(name) is "propensity" or "propensities" or "pscore" or "actionprob" or "actionprobability";

    public static bool IsState(string name) => StateName().IsMatch(name) && !IsNextState(name);

    public static bool IsNextState(string name) => NextStateName().IsMatch(name);

    public static bool IsConventional(string name) =>
        name.Length < 100 && (Single.Contains(Heading.Key(name)) || IsState(name) || IsNextState(name));

    /// <summary>The keys that the next value of a state column may have.</summary>
    public static string[] NextKeys(string state) => Heading.Key(state) is var key && key.StartsWith("obs", StringComparison.Ordinal)
        ? [$"next{key}", $"{key}next", $"new{key}"]
        : [$"next{key}", $"{key}next"];

    /// <summary>Whether pandas, R or Spark wrote the column only to number the rows.</summary>
    public static bool IsIndex(Table table, int column) =>
        IndexName().IsMatch(table.Headings[column])
        || (column == 0 && table.HasHeader && table.Headings.Length > 1 && table.Headings[0] == "")
        || (column == 0 && table.Headings[0] is "index" or "level_0" or "X" && (CountsFrom(table, 0) || CountsFrom(table, 1)));

    private static bool CountsFrom(Table table, int first) =>
        table.Sample.Count > 1 && table.Sample.Index().All(row => row.Item[0] == $"{row.Index + first}");

    [GeneratedRegex(
        "^(is|has|did|was|episode)?(churn(ed)?|cancell?ed|end(ed|s)?|exit(ed)?|left|lost|fail(ed|ure)?|dead|died|death|attrition|" +
        "last|final|finished|gameover|censored|term|trunc|unsubscribed)(flag|label|value)?$")]
    private static partial Regex EndingKey();

    [GeneratedRegex(
        "^(t|ts|(time)?steps?|(step|transition)(id|index|number)|time(stamp)?|date(time)?|day|week|month|year|period|cycle|frame|tick)$")]
    private static partial Regex TimeKey();

    [GeneratedRegex("^(?i:.*[_ .-])?(?i:id|index|uuid|key)$|[a-z](Id|ID)$")]
    private static partial Regex IdentifierName();

    [GeneratedRegex(
        "^(infos?.*|prev.*|next.*|.*(prob|probs|probabilities|logp|propensity|probability|distinputs)|vfpreds|advantages|" +
        "valuetargets|weights|returns?|discounts?|seed|run|notes?|remarks?|comments?|type|agentindex|truevalue)$")]
    private static partial Regex BookkeepingKey();

    [GeneratedRegex(@"^(states?|state[_ .\[][^,;|\t]*|obs[^,;|\t]*)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex StateName();

    [GeneratedRegex(@"^(next[_ .-]?(state|obs)[^,;|\t]*|new[_ .-]?obs[^,;|\t]*|(state|obs)[^,;|\t]*[_ .-]next)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NextStateName();

    [GeneratedRegex(@"^(Unnamed: [0-9.]+|__index_level_[0-9]+__|\.\.\.1|_c0)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex IndexName();
}
