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

    /// <summary>What extends a state with its episode's past, if anything does.</summary>
    public EpisodeMemory? Memory { get; init; }

    /// <summary>Some moves of its logs, for the last rows of later ones.</summary>
    public Items<Donor> Donors { get; init; }

    /// <summary>The number columns that had missing cells. The plan's columns end with their indicators.</summary>
    public Items<Gap> Gaps { get; init; }

    /// <summary>From the user's columns to the plan's. Where the features keep no mean, the middle of the range stands in.</summary>
    public Imputation Imputation()
    {
        var basis = State.Plan.Basis;
        var typical = basis.Scalings.Count > 0
            ? basis.Scalings.All.Select(scaling => scaling.Mean)
            : State.Totals.Ranges.All.Select(range => (range.Min + range.Max) / 2);
        return new(new(basis.Schema.Columns.All.SkipLast(Gaps.Count)), Gaps.All, typical);
    }

    public Recall? Recall() => Memory is null ? null : new(Memory, History);

    public ModelContent WithNotes(IEnumerable<KeyValuePair<string, string>> notes) =>
        this with { Notes = notes.ToImmutableSortedDictionary(StringComparer.Ordinal).Select(note => (note.Key, note.Value)).ToArray() };

    /// <summary>This content with more warnings after its own.</summary>
    public ModelContent Warn(IEnumerable<FitWarning> warnings) => this with { Warnings = Warnings.All.Concat(warnings).ToArray() };
}
