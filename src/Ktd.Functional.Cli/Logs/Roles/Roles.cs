using System.Collections.Immutable;
using System.Text.Json;

namespace Ktd.Functional.Cli;

internal enum Role
{
    State,
    NextState,
    Reward,
    Action,
    NextAction,
    Episode,
    Terminated,
    Truncated,
}

/// <summary>Which columns play which role: as flags ask for them, or by name, as a model remembers them.</summary>
internal sealed record Roles(ImmutableDictionary<Role, string[]> Columns)
{
    /// <summary>Stands for no column, where one would be found by its name.</summary>
    public const string None = "none";

    private const string NotePrefix = "ktd.";
    private const string EndsNote = NotePrefix + "ends";

    public static Roles Empty { get; } = new(ImmutableDictionary<Role, string[]>.Empty);

    /// <summary>State columns to read as names even where they hold numbers.</summary>
    public string[] Text { get; init; } = [];

    /// <summary>How an episode that stops with no flag counts, if the user said.</summary>
    public Ending? Ends { get; init; }

    /// <summary>Every name that is mentioned, whole and as a list.</summary>
    public IEnumerable<string> Names =>
        Columns.Values.SelectMany(names => names).SelectMany(name => name.Split(',').Prepend(name)).Where(name => name != None).Distinct();

    public string[]? this[Role role] => Columns.GetValueOrDefault(role);

    public static string Word(Role role) => JsonNamingPolicy.KebabCaseLower.ConvertName(role.ToString());

    /// <summary>The roles that a model was fitted with. One that the library saved names only its state columns.</summary>
    public static Roles Of(FittedModel model)
    {
        var columns = ImmutableDictionary<Role, string[]>.Empty.Add(Role.State, [.. model.Columns.Select(column => column.Name)]);
        foreach (var role in Enum.GetValues<Role>())
        {
            columns = model.Notes.TryGetValue(NotePrefix + Word(role), out var names) ? columns.SetItem(role, Parse(names)) : columns;
        }

        var ends = model.Notes.GetValueOrDefault(EndsNote);
        return new(columns) { Ends = ends switch { "terminated" => Ending.Terminated, "truncated" => Ending.Truncated, _ => null } };
    }

    /// <summary>The model, remembering these roles in place of any others.</summary>
    public FittedModel SaveIn(FittedModel model)
    {
        var notes = model.Notes.Where(note => !note.Key.StartsWith(NotePrefix, StringComparison.Ordinal)).ToDictionary();
        foreach (var (role, names) in Columns)
        {
            notes[NotePrefix + Word(role)] = $"[{string.Join(',', names.Select(name => $"\"{JsonEncodedText.Encode(name)}\""))}]";
        }

        if (Ends is { } ends)
        {
            notes[EndsNote] = ends == Ending.Terminated ? "terminated" : "truncated";
        }

        return model.WithNotes(notes);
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
