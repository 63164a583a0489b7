namespace Ktd.Functional;

/// <summary>How often something happened, and where it first did.</summary>
internal readonly record struct Occurrences(long Count, RowPlace First)
{
    public Occurrences With(RowPlace place) => new(Count + 1, Count == 0 ? place : First);
}

/// <summary>What one pass over a log met on the way from rows to transitions.</summary>
internal sealed class PassCounts
{
    /// <summary>The rows that were offered for learning.</summary>
    public long Rows { get; set; }

    /// <summary>The runs of rows with one name.</summary>
    public long NamedEpisodes { get; set; }

    /// <summary>Episodes that stopped with no flag.</summary>
    public long Unflagged { get; set; }

    /// <summary>Transitions that start at the next state of the one before.</summary>
    public long Joined { get; set; }

    /// <summary>Transitions that start elsewhere, although the one before did not end its episode.</summary>
    public long Jumps { get; set; }

    /// <summary>Rows that follow a terminated row of their own episode.</summary>
    public Occurrences Revivals { get; set; }

    /// <summary>Rows that are flagged as truncated, and have a reward but no next state.</summary>
    public long TruncatedRows { get; set; }

    /// <summary>Those of the <see cref="TruncatedRows"/> whose reward is 0, which may only fill the cell.</summary>
    public long TruncatedZeros { get; set; }

    /// <summary>Rows that are later than the row before in their episode.</summary>
    public long Rises { get; set; }

    /// <summary>Rows that are earlier than the row before in their episode.</summary>
    public Occurrences Falls { get; set; }

    /// <summary>Rows of a sorted log that have the same time as the row before in their episode.</summary>
    public Occurrences Ties { get; set; }

    /// <summary>Events after the end of the last period.</summary>
    public long LateEvents { get; set; }

    /// <summary>Whether the records stop so early in their last calendar period that it is not learned from.</summary>
    public bool HasPartPeriod { get; set; }

    /// <summary>Rows with a tenure of 0, which stand for no period.</summary>
    public long WithoutTenure { get; set; }

    /// <summary>Rows that the model had learned before.</summary>
    public long AlreadyLearned { get; set; }

    public long Faults { get; set; }

    public RowFault? FirstFault { get; set; }

    /// <summary>The first transitions, by which a log is known again and checked.</summary>
    public List<LoggedStep> Head { get; } = [];

    /// <summary>Which rows of which episodes the pass gave.</summary>
    public History History { get; set; } = History.None;

    /// <summary>Whether the transitions look like those of many episodes at once, or in no order.</summary>
    public bool MostlyJumps => Jumps >= 20 && Jumps > Joined;
}
