namespace Ktd.Functional.Cli;

internal enum TimeKind
{
    /// <summary>A plain number, in the user's own unit.</summary>
    Number,

    /// <summary>A time of day with no date, in seconds since midnight.</summary>
    Clock,

    /// <summary>A month or a quarter. Like a date, it is in seconds since 1970 began in UTC.</summary>
    Month,

    /// <summary>A day, a week or a timestamp.</summary>
    Date,
}

/// <summary>What a cell says of time.</summary>
/// <param name="Value">The number, or the second at which the time starts.</param>
/// <param name="End">Where the next day, week, month or quarter starts. For a number or an instant it is the value.</param>
internal readonly record struct Moment(TimeKind Kind, double Value, double End)
{
    public const double SecondsInDay = 86_400;

    private static readonly int EpochDay = new DateOnly(1970, 1, 1).DayNumber;

    public bool IsOnCalendar => Kind is TimeKind.Month or TimeKind.Date;

    public static Moment At(TimeKind kind, double value) => new(kind, value, value);

    /// <summary>Null if the calendar has no such day.</summary>
    public static Moment? OfDay(int year, int month, int day) =>
        IsMonth(year, month) && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? OfDays(new DateOnly(year, month, day), 1) : null;

    public static Moment OfDays(DateOnly first, int count) => new(TimeKind.Date, Seconds(first), Seconds(first) + (count * SecondsInDay));

    public static Moment? OfMonths(int year, int month, int count)
    {
        if (!IsMonth(year, month) || year == 9999)
        {
            return null;
        }

        var first = new DateOnly(year, month, 1);
        return new Moment(TimeKind.Month, Seconds(first), Seconds(first.AddMonths(count)));
    }

    private static bool IsMonth(int year, int month) => year is >= 1 and <= 9999 && month is >= 1 and <= 12;

    private static double Seconds(DateOnly day) => (day.DayNumber - EpochDay) * SecondsInDay;
}
