using System.Collections.Immutable;
using System.Globalization;
using System.Text.Json;

namespace Ktd.Functional.Cli;

/// <summary>Which columns play which role, and how rows count: as flags ask for it, or as a model remembers it.</summary>
internal sealed record Roles(ImmutableDictionary<Role, string[]> Columns)
{
    /// <summary>Stands for no column, where one would be found by its name.</summary>
    public const string None = "none";

    private const string NotePrefix = "ktd.";
    private const string EndsNote = NotePrefix + "ends";
    private const string StepRewardNote = NotePrefix + "step-reward";
    private const string DatesNote = NotePrefix + "dates";

    public static Roles Empty { get; } = new(ImmutableDictionary<Role, string[]>.Empty);

    /// <summary>State columns to read as names even where they hold numbers.</summary>
    public string[] Text { get; init; } = [];

    /// <summary>Columns that the command reads for a purpose of its own, and so are never taken for a state.</summary>
    public string[] Reserved { get; init; } = [];

    /// <summary>How an episode that stops with no flag counts, if the user said.</summary>
    public Ending? Ends { get; init; }

    /// <summary>Whether every row is an episode of its own, which terminates. Episode names or an end flag overrule it.</summary>
    public bool EachRowEnds { get; init; }

    /// <summary>What every row earns, in place of a column of rewards.</summary>
    public double? StepReward { get; init; }

    /// <summary>The order of a date's parts, if the user said.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>What one step is. Flags set only its units.</summary>
    public Timing Timing { get; init; } = Timing.None;

    /// <summary>The time that --until gives, which only the log's own column of times can read.</summary>
    public string? Until { get; init; }

    /// <summary>Every name that is mentioned, whole and as a list.</summary>
    public IEnumerable<string> Names =>
        Columns.Values.SelectMany(names => names).SelectMany(name => name.Split(',').Prepend(name)).Where(name => name != None).Distinct();

    public string[]? this[Role role] => Columns.GetValueOrDefault(role);

    public static string Word(Role role) => JsonNamingPolicy.KebabCaseLower.ConvertName(role.ToString());

    /// <summary>The roles that a model was fitted with. One that the library saved names only its state columns.</summary>
    public static Roles Of(FittedModel model) => Of(model.Notes, OwnColumns(model), model.Content.History.Timing);

    public static Roles Of(IReadOnlyDictionary<string, string> notes, IEnumerable<Column> stateColumns, Timing timing)
    {
        var state = stateColumns.Select(column => column.Name).DefaultIfEmpty(None);
        var columns = ImmutableDictionary<Role, string[]>.Empty.Add(Role.State, [.. state]);
        foreach (var role in Enum.GetValues<Role>())
        {
            columns = notes.TryGetValue(NotePrefix + Word(role), out var names) ? columns.SetItem(role, Parse(names)) : columns;
        }

        var ends = notes.GetValueOrDefault(EndsNote);
        var hasStepReward = double.TryParse(notes.GetValueOrDefault(StepRewardNote), CultureInfo.InvariantCulture, out var stepReward);
        return new(columns)
        {
            Ends = ends switch { "terminated" => Ending.Terminated, "truncated" => Ending.Truncated, _ => null },
            StepReward = hasStepReward && double.IsFinite(stepReward) ? stepReward : null,
            Dates = Enum.TryParse<DateOrder>(notes.GetValueOrDefault(DatesNote), out var order) ? order : null,
            Timing = timing,
        };
    }

    /// <summary>The columns of a model's state that a log holds itself.</summary>
    public static Column[] OwnColumns(FittedModel model) => [.. model.Columns.SkipLast(model.Content.History.Timing.AddedColumns)];

    /// <summary>The model, remembering these roles in place of any others.</summary>
    public FittedModel SaveIn(FittedModel model) =>
        model.WithNotes(model.Notes.Where(note => !note.Key.StartsWith(NotePrefix, StringComparison.Ordinal)).Concat(Notes()));

    /// <summary>These roles as a model's notes.</summary>
    public Dictionary<string, string> Notes()
    {
        var notes = new Dictionary<string, string>();
        foreach (var (role, names) in Columns)
        {
            notes[NotePrefix + Word(role)] = $"[{string.Join(',', names.Select(name => $"\"{JsonEncodedText.Encode(name)}\""))}]";
        }

        if (Ends is { } ends)
        {
            notes[EndsNote] = ends == Ending.Terminated ? "terminated" : "truncated";
        }

        if (StepReward is { } reward)
        {
            notes[StepRewardNote] = reward.ToString(CultureInfo.InvariantCulture);
        }

        if (Dates is { } order)
        {
            notes[DatesNote] = order.ToString();
        }

        return notes;
    }

    private static string[] Parse(string note)
    {
        try
        {
            using var list = JsonDocument.Parse(note);
            return [.. list.RootElement.EnumerateArray().Select(name => name.GetString() ?? "")];
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            throw new DataException("The model's note of its columns is not a list of names.", failure);
        }
    }
}
