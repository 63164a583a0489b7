namespace Ktd.Functional.Cli;

/// <summary>Reads one column's times, all of one kind. It holds no state, so passes and threads may share it.</summary>
/// <param name="order">Null where no cell has shown it. A date that depends on it is then refused.</param>
internal sealed class TimeReader(TimeKind kind, DateOrder? order)
{
    public TimeKind Kind => kind;

    public bool IsOnCalendar => kind is TimeKind.Month or TimeKind.Date;

    public static DateTime ToDate(double seconds) => DateTime.UnixEpoch.AddTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));

    /// <summary>The kind of time that most of these cells hold.</summary>
    public static TimeKind KindOf(IEnumerable<string> sample, DateOrder? stated)
    {
        var cells = sample.Where(cell => !Cell.IsUnknown(cell)).ToList();
        var numbers = cells.FindAll(Number.IsNumber);

        // A counter may pass through 202501, so digits are dates only if nearly all of them are.
        var readsDigits = stated is not null || numbers.Count(IsCompactDate) >= 0.98 * numbers.Count;
        var kinds = cells.Where(cell => readsDigits || !Number.IsNumber(cell)).Select(KindOf).OfType<TimeKind>().ToList();
        if (stated == DateOrder.Number || 2 * kinds.Count <= cells.Count)
        {
            return TimeKind.Number;
        }

        return 2 * kinds.Count(found => found == TimeKind.Clock) > kinds.Count ? TimeKind.Clock : kinds.Max();
    }

    /// <summary>Whether the text is a time of this column's kind. A number has a decimal point here, as on a command line.</summary>
    public bool TryRead(ReadOnlySpan<char> text, out Moment moment)
    {
        var read = kind == TimeKind.Number ? ReadNumber(text) : DateText.Read(Cell.WithoutZeroFraction(text), order);
        moment = read.GetValueOrDefault();
        return read is not null && moment.IsOnCalendar == IsOnCalendar;
    }

    /// <summary>Why <see cref="TryRead"/> refused the text.</summary>
    public string Problem(ReadOnlySpan<char> text)
    {
        var cell = SafeText.Quote(text);
        var isDateInSomeOrder = KindOf(text.ToString()) is TimeKind.Date;
        return (kind, order) switch
        {
            _ when text.IsEmpty => "the cell is empty, but a time is needed.",
            (TimeKind.Number, _) => $"{cell} is not a number, nor does the column hold dates such as 2025-01-31.",
            (TimeKind.Clock, _) => $"{cell} is not a time of day such as 13:45.",
            (_, null) when isDateInSomeOrder => $"{cell} may have its day or its month first. Say which with --dates dmy or --dates mdy.",
            (_, { } settled) when isDateInSomeOrder => $"{cell} is not in the column's order, {Word(settled)} (--dates sets it).",
            _ when Cell.IsDigits(text) => $"{cell} is not a date, unlike the first cells. If all are numbers, pass --dates number.",
            _ => $"{cell} is not a date such as 2025-01-31.",
        };
    }

    /// <summary>The order as --dates spells it.</summary>
    public static string Word(DateOrder order) => order switch
    {
        DateOrder.DayFirst => "dmy",
        DateOrder.MonthFirst => "mdy",
        DateOrder.YearFirst => "ymd",
        _ => "number",
    };

    /// <summary>Whether the cell is a date that cannot be read until the order of its fields is known.</summary>
    public static bool NeedsOrder(string cell) => KindOf(cell) is not null && DateText.Read(Cell.WithoutZeroFraction(cell), null) is null;

    private static TimeKind? KindOf(string cell)
    {
        var text = Cell.WithoutZeroFraction(cell);
        if (Number.IsNumber(cell) && !Cell.IsDigits(text))
        {
            return null;
        }

        var moment = DateText.Read(text, DateOrder.DayFirst) ?? DateText.Read(text, DateOrder.MonthFirst);
        return (moment ?? DateText.Read(text, DateOrder.YearFirst))?.Kind;
    }

    private static bool IsCompactDate(string cell) => cell is ['1', '9', ..] or ['2', '0', ..] && KindOf(cell) is not null;

    // A column of months' names, beside one of years, counts as the numbers 1 to 12.
    private static Moment? ReadNumber(ReadOnlySpan<char> text)
    {
        if (Number.Under('.', text) is { } number && double.IsFinite(number))
        {
            return Moment.At(TimeKind.Number, number);
        }

        return DateWords.TryMonth(text.TrimEnd('.'), out var month) ? Moment.At(TimeKind.Number, month) : null;
    }
}
