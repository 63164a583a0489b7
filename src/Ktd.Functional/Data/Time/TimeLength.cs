using System.Globalization;

namespace Ktd.Functional;

/// <summary>A length of time: one of the calendar's, for dates, or a plain number, for times that are numbers.</summary>
public sealed record TimeLength
{
    private const double MostMonths = 12_000;

    private static readonly (string Name, TimeLength Unit)[] Names =
    [
        ("year", Year), ("quarter", Quarter), ("month", Month), ("week", Week),
        ("day", Day), ("hour", Hour), ("minute", Minute), ("second", Second),
    ];

    internal TimeLength(TimeScale scale, double length)
    {
        Scale = scale;
        Length = Require.Positive(length, "length of a unit of time");
        if (scale == TimeScale.Months && (!double.IsInteger(length) || length > MostMonths))
        {
            throw Fail.Setting($"A unit of months must be a whole number of them, up to {MostMonths}, but is {length}.");
        }
    }

    /// <summary>One second.</summary>
    public static TimeLength Second => new(TimeScale.Seconds, 1);

    /// <summary>60 seconds.</summary>
    public static TimeLength Minute => new(TimeScale.Seconds, 60);

    /// <summary>60 minutes.</summary>
    public static TimeLength Hour => new(TimeScale.Seconds, 3600);

    /// <summary>24 hours.</summary>
    public static TimeLength Day => new(TimeScale.Seconds, Dates.Day);

    /// <summary>7 days.</summary>
    public static TimeLength Week => new(TimeScale.Seconds, 7 * Dates.Day);

    /// <summary>A month of the calendar.</summary>
    public static TimeLength Month => new(TimeScale.Months, 1);

    /// <summary>Three months of the calendar.</summary>
    public static TimeLength Quarter => new(TimeScale.Months, 3);

    /// <summary>A year of the calendar.</summary>
    public static TimeLength Year => new(TimeScale.Months, 12);

    internal TimeScale Scale { get; }

    internal double Length { get; }

    internal bool IsForDates => Scale != TimeScale.Numbers;

    /// <summary>A unit for times that are plain numbers.</summary>
    public static TimeLength Of(double length) => new(TimeScale.Numbers, length);

    /// <summary>This many of the unit, as in <c>TimeLength.Week.Times(2)</c>.</summary>
    public TimeLength Times(int count) => new(Scale, Length * count);

    /// <summary>As the tool's flags take it: week, 2weeks or 0.5.</summary>
    public override string ToString()
    {
        foreach (var (name, unit) in Names)
        {
            var count = Length / unit.Length;
            if (unit.Scale == Scale && (double.IsInteger(count) || unit == Second))
            {
                return count == 1 ? name : string.Create(CultureInfo.InvariantCulture, $"{count}{name}s");
            }
        }

        return Length.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>The unit that <see cref="ToString"/> spells so, or null.</summary>
    internal static TimeLength? Parse(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var length))
        {
            return length > 0 && double.IsFinite(length) ? Of(length) : null;
        }

        var digits = text.TakeWhile(char.IsAsciiDigit).Count();
        var word = text[digits..].Trim().ToLowerInvariant();
        var unit = Array.Find(Names, named => word == named.Name || word == $"{named.Name}s").Unit;
        if (digits == 0)
        {
            return unit;
        }

        return int.TryParse(text[..digits], out var count) && count is >= 1 and <= 1000 ? unit?.Times(count) : null;
    }

    /// <summary>How many units lie from one time to a later one.</summary>
    internal double Between(double from, double to) => (Scale == TimeScale.Months ? Dates.MonthsBetween(from, to) : to - from) / Length;
}

/// <summary>What a <see cref="TimeLength"/> counts. The numbers are part of the snapshot format.</summary>
internal enum TimeScale
{
    Numbers = 0,
    Seconds = 1,
    Months = 2,
}
