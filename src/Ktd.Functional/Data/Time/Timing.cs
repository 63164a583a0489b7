namespace Ktd.Functional;

/// <summary>What a log's rows say of time, and so what one step is. A model remembers it.</summary>
internal sealed record Timing
{
    /// <summary>Rows come in order, and each is one step.</summary>
    public static Timing None { get; } = new();

    /// <summary>Whether rows have times, by which they are sorted.</summary>
    public bool HasTime { get; init; }

    /// <summary>Whether those times are dates, and not plain numbers.</summary>
    public bool HasDates { get; init; }

    /// <summary>The time that γ is for, where steps differ in length.</summary>
    public TimeLength? Per { get; init; }

    /// <summary>The length of the periods that events are summed into.</summary>
    public TimeLength? Every { get; init; }

    /// <summary>Where the last period ends. A date's own instant is left out, and a number is included.</summary>
    public double? Until { get; init; }

    /// <summary>Whether each row is a whole record, and says how many periods that has lasted.</summary>
    public bool HasTenure { get; init; }

    /// <summary>How many of a state's last columns are not in the rows themselves.</summary>
    public int AddedColumns { get; init; }

    /// <summary>Whether a row's time tells it from the other rows of its episode.</summary>
    public bool PlacesRows => HasTime || HasTenure;

    /// <summary>What one step is, to complete "γ is per".</summary>
    public string Step => (Per, Every) switch
    {
        ({ } unit, _) => $"{unit} of elapsed time",
        (_, { } unit) => $"{unit} of events",
        _ => "row",
    };

    /// <summary>Whether the two place rows in the same way, so that their times can be compared.</summary>
    public bool PlacesLike(Timing other) => (HasTime, HasDates, HasTenure) == (other.HasTime, other.HasDates, other.HasTenure);

    /// <summary>Refuses rows for which γ would mean something else.</summary>
    public void RequireSameStep(Timing other, string owner)
    {
        if (other.Step != Step)
        {
            throw Fail.Input($"γ is per {Step}, but for {owner} it would be per {other.Step}.");
        }
    }

    public Timing Checked()
    {
        if (Per is not null && Every is not null)
        {
            throw Fail.Setting($"The discount is either per unit of elapsed time or per period of events, not both.");
        }

        if (HasTenure && HasTime)
        {
            throw Fail.Setting($"A row with a tenure is a whole record, so it takes no time.");
        }

        if (Until is not null && Every is null)
        {
            throw Fail.Setting($"Only events that are summed into periods run until a time.");
        }

        if ((Per ?? Every) is { } unit && (!HasTime || unit.IsForDates != HasDates))
        {
            throw Fail.Setting($"The unit of time '{unit}' needs rows whose times are {(unit.IsForDates ? "dates" : "numbers")}.");
        }

        return this;
    }
}
