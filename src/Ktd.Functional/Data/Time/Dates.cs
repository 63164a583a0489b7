namespace Ktd.Functional;

/// <summary>The calendar, for times that are seconds since the start of 1970 in UTC.</summary>
internal static class Dates
{
    public const double Day = 86_400;

    private const double MeanMonth = 365.2425 * Day / 12;
    private const int MonthsIn9999Years = 9999 * 12;

    public static double Seconds(DateTime date) => (date - DateTime.UnixEpoch).TotalSeconds;

    public static DateTime ToDate(double time) =>
        DateTime.UnixEpoch.AddSeconds(Math.Clamp(time, Seconds(DateTime.MinValue), Seconds(DateTime.MaxValue.Date)));

    /// <summary>How many whole months of the calendar lie before this time.</summary>
    public static int MonthOf(double time) => MonthOf(ToDate(time));

    public static double StartOfMonth(long month) =>
        Seconds(month < MonthsIn9999Years ? DateTime.MinValue.AddMonths((int)Math.Max(month, 0)) : DateTime.MaxValue);

    /// <summary>A whole number from any day to the same day of a later month, and from a month's last day to another's.</summary>
    public static double MonthsBetween(double from, double to)
    {
        var first = ToDate(from);
        var last = ToDate(to);
        var months = MonthOf(last) - MonthOf(first);
        var isSameDay = (IsLastDay(first) && last.Day >= first.Day) || (IsLastDay(last) && first.Day >= last.Day);
        if (months > 0 && isSameDay)
        {
            return months + ((last.TimeOfDay - first.TimeOfDay).TotalSeconds / MeanMonth);
        }

        var whole = first.AddMonths(months) > last ? months - 1 : months;
        return whole + ((last - first.AddMonths(whole)).TotalSeconds / MeanMonth);
    }

    private static int MonthOf(DateTime date) => ((date.Year - 1) * 12) + date.Month - 1;

    private static bool IsLastDay(DateTime date) => date.Day == DateTime.DaysInMonth(date.Year, date.Month);
}
