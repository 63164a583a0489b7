using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>Dates, months and timestamps as people and programs write them. Nothing here depends on the machine's locale or zone.</summary>
internal static class DateText
{
    private const int Longest = 80;

    /// <summary>Null if the text is no date or time of day.</summary>
    /// <param name="order">Without it, a date such as 01/02/2025 is not read.</param>
    public static Moment? Read(ReadOnlySpan<char> text, DateOrder? order)
    {
        if (text.Length > Longest)
        {
            return null;
        }

        if (IsoDay(text) is { } day && text[10..] is [] or ['T' or ' ', _, _, ':', ..])
        {
            var clock = new TextCursor(text.Length == 10 ? [] : text[11..]);
            return clock.Rest.IsEmpty ? day : Join(day, ClockText.Take(ref clock), clock);
        }

        if (Cell.IsDigits(text) && text.Length is 12 or 14)
        {
            var clock = new TextCursor(text[8..]);
            return Join(ReadDay(text[..8], default, order), ClockText.Take(ref clock), clock);
        }

        var start = StartOfClock(text);
        return start < 0 ? ReadDay(text, default, order) : ReadTimestamp(text[..start], new TextCursor(text[start..]), order);
    }

    // Most logs have this form, so it is tried without splitting the text into fields.
    private static Moment? IsoDay(ReadOnlySpan<char> text)
    {
        var cursor = new TextCursor(text);
        return cursor.TakeDigits(out var year) == 4 && cursor.Take('-')
            && cursor.TakeDigits(out var month) == 2 && cursor.Take('-')
            && cursor.TakeDigits(out var day) == 2
            ? Moment.OfDay(year, month, day)
            : null;
    }

    private static int StartOfClock(ReadOnlySpan<char> text)
    {
        if (text.IndexOf('T') is > 0 and var at && char.IsAsciiDigit(text[at - 1]))
        {
            return at + 1;
        }

        var colon = text.IndexOf(':');
        if (colon < 0)
        {
            return -1;
        }

        // Web servers write 31/Jan/2025:13:45:00.
        var hour = text[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        return colon - hour > 2 ? colon + 1 : hour;
    }

    private static Moment? ReadTimestamp(ReadOnlySpan<char> date, TextCursor clock, DateOrder? order)
    {
        var seconds = ClockText.Take(ref clock);
        if (date.IsEmpty)
        {
            return seconds is { } time && clock.Rest.IsEmpty ? Moment.At(TimeKind.Clock, time) : null;
        }

        // C's ctime puts the year last: Fri Jan 31 13:45:00 2025.
        clock.SkipSpaces();
        var digits = clock.TakeDigits(out var year);
        return Join(ReadDay(date is [.. var day, 'T' or ':'] ? day : date, new Field(year, digits), order), seconds, clock);
    }

    private static Moment? Join(Moment? day, double? seconds, TextCursor after) =>
        day is { Kind: TimeKind.Date, Value: var midnight } && seconds is { } time && after.Rest.IsEmpty
            ? Moment.At(TimeKind.Date, midnight + time)
            : null;

    private static Moment? ReadDay(ReadOnlySpan<char> text, Field lateYear, DateOrder? order)
    {
        Span<Field> fields = stackalloc Field[4];
        var count = Split(text, fields[..3]);
        if (count > 0 && lateYear.Digits > 0)
        {
            fields[count++] = lateYear;
        }

        return fields[..count] switch
        {
            [{ Digits: 8, Value: var all }] => Moment.OfDay(all / 10_000, all / 100 % 100, all % 100),
            [{ Digits: 6, Value: var all }] => Moment.OfMonths(all / 100, all % 100, 1),
            [{ Digits: 4 } year, var period] => ReadPeriod(year, period),
            [var period, { Digits: 4 } year] => ReadPeriod(year, period),

            // A spreadsheet's Jan-25 is a month, but Jan 25 may be a day with no year.
            [{ Unit: Unit.Month } month, { Digits: 2 } year] when text.ContainsAny("-'/") => ReadPeriod(year, month),
            [{ Digits: 4 } year, var month, var day] => Day(year, month, day),
            [{ Unit: Unit.Month } month, var day, var year] => Day(year, month, day),
            [{ Digits: 2 } year, var month, { Digits: < 4 } day] when order == DateOrder.YearFirst => Day(year, month, day),
            [var day, { Unit: Unit.Month } month, var year] => Day(year, month, day),
            [var day, var month, var year] when order == DateOrder.DayFirst => Day(year, month, day),
            [var month, var day, var year] when order == DateOrder.MonthFirst => Day(year, month, day),
            _ => null,
        };
    }

    private static Moment? Day(Field year, Field month, Field day) =>
        year.Digits is 2 or 4 && (month.IsShortNumber || month.Unit == Unit.Month) && day.IsShortNumber
            ? Moment.OfDay(year.AsYear, month.Value, day.Value)
            : null;

    private static Moment? ReadPeriod(Field yearField, Field period)
    {
        var year = yearField.AsYear;
        return period switch
        {
            { Unit: Unit.Month } or { IsShortNumber: true } => Moment.OfMonths(year, period.Value, 1),
            { Unit: Unit.Quarter, Value: >= 1 and <= 4 } => Moment.OfMonths(year, (3 * period.Value) - 2, 3),
            { Unit: Unit.Week, Value: >= 1 } when year is > 1 and < 9999 && period.Value <= ISOWeek.GetWeeksInYear(year) =>
                Moment.OfDays(ISOWeek.ToDateOnly(year, period.Value, DayOfWeek.Monday), 7),
            _ => null,
        };
    }

    /// <summary>Returns the number of fields, or 0 if the text holds anything that a date does not.</summary>
    private static int Split(ReadOnlySpan<char> date, Span<Field> fields)
    {
        var count = 0;
        for (var text = new TextCursor(date); !text.Rest.IsEmpty;)
        {
            var word = text.TakeWord();
            Field field;
            if (word.IsEmpty)
            {
                var digits = text.TakeDigits(out var value);
                if (digits == 0 && text.Rest.Length < date.Length && IsSeparator(text.Next))
                {
                    text.Take(text.Next);
                    continue;
                }

                field = new Field(value, digits);
            }
            else if (DateWords.IsFiller(word))
            {
                continue;
            }
            else
            {
                field = TakeNamed(word, ref text);
            }

            if (field == default || count == fields.Length)
            {
                return 0;
            }

            fields[count++] = field;
        }

        return count;
    }

    private static bool IsSeparator(char letter) => letter is '-' or '/' or '.' or ',' or '_' or '\'' || char.IsWhiteSpace(letter);

    /// <summary>A month's name, or the M01, Q1 or W05 of 2025M01, 2025-Q1 and 2025-W05.</summary>
    private static Field TakeNamed(ReadOnlySpan<char> word, ref TextCursor text)
    {
        if (DateWords.TryMonth(word, out var month))
        {
            return new Field(month, 0, Unit.Month);
        }

        var unit = word switch { "M" or "m" => Unit.Month, "Q" or "q" => Unit.Quarter, "W" or "w" => Unit.Week, _ => Unit.None };
        return unit != Unit.None && text.TakeDigits(out var number, most: 2) > 0 ? new Field(number, 0, unit) : default;
    }

    private enum Unit
    {
        None,
        Month,
        Quarter,
        Week,
    }

    /// <summary>A run of digits, or a period that is named and so has none.</summary>
    private readonly record struct Field(int Value, int Digits, Unit Unit = Unit.None)
    {
        public bool IsShortNumber => Digits is 1 or 2;

        /// <summary>Two digits stand for 1969 to 2068, as in POSIX.</summary>
        public int AsYear => Digits == 2 ? 1969 + ((Value + 31) % 100) : Value;
    }
}
