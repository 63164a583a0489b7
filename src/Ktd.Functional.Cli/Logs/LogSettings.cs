namespace Ktd.Functional.Cli;

/// <summary>How one command reads its files.</summary>
/// <param name="Format">What flags say of how they are written.</param>
/// <param name="Given">What flags say of their columns.</param>
internal sealed record LogSettings(LogFormat Format, Roles Given)
{
    /// <summary>The roles that a model or an earlier file had.</summary>
    public Roles Remembered { get; init; } = Roles.Empty;

    /// <summary>The state's columns, if a model or an earlier file has settled them.</summary>
    public Column[]? Columns { get; init; }

    /// <summary>The memory of the model that the rows are for, if it has one.</summary>
    public Recall? Recall { get; init; }

    public bool WithActions { get; init; }

    /// <summary>Whether the rows are to become transitions, and are not only read for their states.</summary>
    public bool Learns { get; init; } = true;

    /// <summary>A column of probabilities to read in place of the rewards, so that they come out in step with the transitions.</summary>
    public string? Probabilities { get; init; }

    /// <summary>How many bytes of rows are sorted in memory at a time, if not the usual.</summary>
    public int? RunBytes { get; init; }

    public LogSettings For(FittedModel? model) => model is null
        ? this
        : this with { Remembered = Roles.Of(model), Columns = Roles.OwnColumns(model), Recall = model.Content.Recall() };

    public LogSettings For(ImprovedPolicy policy) =>
        this with { Remembered = Roles.Of(policy.Notes, policy.Columns, Timing.None), Columns = [.. policy.Columns] };

    /// <summary>For a log that goes on from a model's: it runs to its own end, and not to the one that the model remembers.</summary>
    public LogSettings WithOpenEnd() => this with { Remembered = Remembered with { Timing = Remembered.Timing with { Until = null } } };

    public Table Open(string path, Stream standardInput)
    {
        var hints = new HeaderHints([.. Given.Names, .. Remembered.Names], ColumnNames.IsConventional);
        return Table.Open(path, standardInput, Format with { Dates = Given.Dates ?? Remembered.Dates }, hints);
    }
}
