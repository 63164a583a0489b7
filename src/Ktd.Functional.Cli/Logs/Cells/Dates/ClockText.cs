namespace Ktd.Functional.Cli;

/// <summary>A time of day with its zone: 13:45, 1:45:30.25 PM, 13:45:30+01:00 or 134530Z.</summary>
internal static class ClockText
{
    private const int SecondsInHour = 3600;

    /// <summary>Takes the time, and gives the seconds since midnight in UTC. A time with no zone is taken as it stands.</summary>
    public static double? Take(ref TextCursor text)
    {
        if (text.TakeDigits(out var hour, most: 2) == 0)
        {
            return null;
        }

        var hasColons = text.Take(':');
        if (text.TakeDigits(out var minute, most: 2) != 2 || minute > 59)
        {
            return null;
        }

        var second = 0.0;
        if (hasColons ? text.Take(':') : char.IsAsciiDigit(text.Next))
        {
            if (text.TakeDigits(out var whole, most: 2) != 2 || whole > 60)
            {
                return null;
            }

            second = whole + TakeFraction(ref text);
        }

        if (text.Rest.IsEmpty)
        {
            return Seconds(hour, minute, second);
        }

        text.SkipSpaces();
        var isMorning = text.Take("am") || text.Take("a.m.");
        if (isMorning || text.Take("pm") || text.Take("p.m."))
        {
            if (hour > 12)
            {
                return null;
            }

            hour = (hour % 12) + (isMorning ? 0 : 12);
            text.SkipSpaces();
        }

        return Seconds(hour, minute, second) - TakeZone(ref text);
    }

    private static double? Seconds(int hour, int minute, double second)
    {
        var seconds = (hour * SecondsInHour) + (minute * 60) + second;
        return hour < 24 || seconds == Moment.SecondsInDay ? seconds : null;
    }

    private static double TakeFraction(ref TextCursor text)
    {
        if (text.Rest is not ['.' or ',', >= '0' and <= '9', ..])
        {
            return 0;
        }

        text.Take(text.Next);
        var digits = text.TakeDigits(out var value);
        text.TakeDigits(out _);
        return value / double.Exp10(digits);
    }

    /// <summary>The seconds by which the zone is ahead of UTC: Z, CET, +01, +0100, GMT+01:00, or Go's +0100 CET.</summary>
    private static int? TakeZone(ref TextCursor text)
    {
        var name = text.TakeWord();
        var namedHours = 0;
        if (!name.IsEmpty && !DateWords.TryZone(name, out namedHours))
        {
            return null;
        }

        var isBehind = text.Take('-') || text.Take('\u2212');
        if (!isBehind && !text.Take('+'))
        {
            return namedHours * SecondsInHour;
        }

        var hourDigits = text.TakeDigits(out var hours, most: 2);
        text.Take(':');
        if (hourDigits == 0 || hours > 18 || text.TakeDigits(out var minutes, most: 2) == 1 || minutes > 59)
        {
            return null;
        }

        // Whatever name follows an offset only repeats it.
        text.SkipSpaces();
        text.TakeWord();
        text = text.Rest is ['(', .., ')'] or ['[', .., ']'] ? default : text;
        return (isBehind ? -1 : 1) * ((hours * SecondsInHour) + (minutes * 60));
    }
}
