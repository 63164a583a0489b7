namespace Ktd.Functional;

/// <summary>The latest of some times, and whether, as dates, they all name whole days or whole months.</summary>
internal readonly record struct TimeRange(double Last, bool AreDays, bool AreMonths)
{
    public static TimeRange Empty => new(double.NegativeInfinity, true, true);

    /// <summary>The end of the last second, day or month that the times name.</summary>
    public double End
    {
        get
        {
            if (AreMonths)
            {
                return Dates.StartOfMonth(Dates.MonthOf(Last) + 1);
            }

            return AreDays ? Last + Dates.Day : Math.Floor(Last) + 1;
        }
    }

    public TimeRange Including(double time)
    {
        var areDays = AreDays && time % Dates.Day == 0;
        return new(Math.Max(Last, time), areDays, areDays && AreMonths && Dates.ToDate(time).Day == 1);
    }
}

/// <summary>Numbers the periods up to an end. They count back from there, save that months and years are the calendar's.</summary>
internal sealed class PeriodGrid
{
    /// <summary>A last month that is seen for less than this share would understate what a month earns.</summary>
    private const double NearlyWhole = 0.9;

    /// <summary>Keeps a number such as 0.3 on its own side of a border that was computed as 3 × 0.1.</summary>
    private const double Rounding = 1e-9;

    private readonly double end;

    public PeriodGrid(TimeLength unit, double? until, TimeRange times)
    {
        Unit = unit;
        var named = unit.Scale == TimeScale.Months ? times : times with { AreMonths = false };
        end = until ?? (unit.IsForDates ? named.End : times.Last);
        Last = unit.Scale == TimeScale.Months ? IndexOf(end - 1) : 0;
        IsLastWhole = end - StartOf(Last) >= NearlyWhole * (StartOf(Last + 1) - StartOf(Last));
    }

    public TimeLength Unit { get; }

    /// <summary>The number of the last period.</summary>
    public long Last { get; }

    public bool IsLastWhole { get; }

    public bool IsLate(double time) => Unit.IsForDates ? time >= end : time > end;

    public long IndexOf(double time) => Unit.Scale switch
    {
        TimeScale.Months => Dates.MonthOf(time) / (long)Unit.Length,
        TimeScale.Seconds => (long)Math.Floor((time - end) / Unit.Length) + 1,
        _ => (long)-Math.Floor(((end - time) / Unit.Length) + Rounding),
    };

    public double StartOf(long period) =>
        Unit.Scale == TimeScale.Months ? Dates.StartOfMonth(period * (long)Unit.Length) : end + ((period - 1) * Unit.Length);
}
