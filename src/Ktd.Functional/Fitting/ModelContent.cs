using System.Collections.Immutable;

namespace Ktd.Functional;

/// <summary>
/// All that a <see cref="FittedModel"/> holds. A property that is added here is compared with the rest, and passes to the models that
/// are resumed, refitted or merged from this one (a merge takes the first model's). To save it, add a section to the model's snapshot.
/// </summary>
internal sealed record ModelContent(FitState State, Items<Choice> Choices, Items<FitWarning> Warnings)
{
    /// <summary>The user's notes, in the order of their names.</summary>
    public Items<(string Name, string Text)> Notes { get; private init; }

    /// <summary>What the times of its rows meant, and which rows it has learned.</summary>
    public History History { get; init; } = History.None;

    public ModelContent WithNotes(IEnumerable<KeyValuePair<string, string>> notes) =>
        this with { Notes = notes.ToImmutableSortedDictionary(StringComparer.Ordinal).Select(note => (note.Key, note.Value)).ToArray() };

    /// <summary>This content with more warnings after its own.</summary>
    public ModelContent Warn(IEnumerable<FitWarning> warnings) => this with { Warnings = Warnings.All.Concat(warnings).ToArray() };
}
