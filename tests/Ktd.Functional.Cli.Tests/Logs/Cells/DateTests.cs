using System.Globalization;

namespace Ktd.Functional.Cli.Tests;

public sealed class DateTests
{
    [Theory]
    [InlineData("2025-01-31", "2025-01-31|2025/01/31|2025.1.31|20250131|20250131.0|31/01/2025|1/31/2025|31.01.2025|31. 1. 2025|1/31/25")]
    [InlineData("2025-01-31", "31 Jan 2025|31-JAN-25|31JAN2025|Jan 31, 2025|Friday, January 31st, 2025|2025-Jan-31|2025年1月31日")]
    [InlineData("2025-03-02", "2 March 2025|Mar. 2, 2025|2. März 2025|2 de marzo de 2025|2025-3-2")]
    [InlineData("2025-01-31 13:45", "2025-01-31T13:45|2025-01-31 13:45:00|2025-01-31T13:45:00.000Z|20250131134500|20250131T134500Z")]
    [InlineData("2025-01-31 13:45", "2025-01-31T14:45:00+01:00|2025-01-31 08:45:00-05|2025-01-31 19:15:00 +0530|2025-02-01T00:45+11:00")]
    [InlineData("2025-01-31 13:45", "1/31/2025 1:45 PM|1/31/2025, 1:45:00\u202Fp.m.|31.01.2025 13:45|31/Jan/2025:13:45:00 +0000")]
    [InlineData("2025-01-31 13:45", "Fri, 31 Jan 2025 13:45:00 GMT|Fri Jan 31 13:45:00 2025|Fri Jan 31 08:45:00 EST 2025")]
    [InlineData("2025-01-31 13:45", "2025-01-31 14:45:00 +0100 CET|2025-01-31T14:45+01:00[Europe/Paris]|2025-01-31 13:45:00 UTC")]
    [InlineData("2025-01-31 13:45", "Fri Jan 31 2025 14:45:00 GMT+0100 (Central European Standard Time)|January 31, 2025 at 1:45 pm")]
    [InlineData("2025-01-31 00:05:01.25", "2025-01-31 12:05:01.25 AM|2025-01-31 00:05:01,250|2025-01-31T00:05:01.250000000000")]
    [InlineData("2025-01-27", "2025-W05|2025W05")]
    [InlineData("1969-12-31 23:00", "1969-12-31 23:00|12/31/69 11:00 PM")]
    public void Each_spelling_of_a_date_gives_the_same_instant(string expected, string spellings) =>
        Assert.All(spellings.Split('|'), text => Assert.Equal((TimeKind.Date, Seconds(expected)), Only(text)));

    [Theory]
    [InlineData("2025-04|2025/4|202504|04/2025|Apr 2025|April 2025|Apr-25|Apr '25|2025 Apr|2025M04|2025-Q2|Q2 2025|2025Q2")]
    public void A_month_or_a_quarter_is_its_first_day(string spellings) =>
        Assert.All(spellings.Split('|'), text => Assert.Equal((TimeKind.Month, Seconds("2025-04-01")), Only(text)));

    [Theory]
    [InlineData("12", 12)]
    [InlineData("2025", 2025)]
    [InlineData("2025.01", 2025.01)]
    [InlineData("-0,5", -0.5)]
    [InlineData("1738331100", 1738331100)]
    [InlineData("1738331100000", 1738331100000)]
    [InlineData("20251341", 20251341)]
    [InlineData("March", 3)]
    public void A_number_stays_a_number(string text, double value) => Assert.Equal((TimeKind.Number, value), Only(text));

    [Fact]
    public void A_time_of_day_is_seconds_since_midnight() => Assert.Equal((TimeKind.Clock, 49_530), Only("1:45:30 PM"));

    [Theory]
    [InlineData("2025-02-29|2025-13-01|2025-01-31 25:00|2025-01-31 13:60|2025-01-31 13:45 XYZ|2025-01-31 13:45 PM|2025-01-31T|0000-00-00")]
    [InlineData("2025-01-31x|Jan 25|31 Jan|-2025-01-31|2025-01-31-07|2025-W54|2025-Q5|13:45|45688|soon|NA|")]
    public void What_is_no_date_is_a_bad_cell(string texts) => Assert.All(texts.Split('|'), text =>
    {
        var refusal = Assert.Throws<BadRowException>(() => Times(["2025-01-01", "2025-01-02", text]));
        Assert.Contains("line 4, column 1 (x)", refusal.Message);
    });

    [Fact]
    public void Every_day_reads_as_the_framework_writes_it()
    {
        var random = new Random(12);
        var start = new DateTimeOffset(1970, 1, 2, 0, 0, 0, TimeSpan.Zero);
        var times = Enumerable.Range(0, 300)
            .Select(_ => start.AddSeconds(random.Next()).ToOffset(TimeSpan.FromMinutes(15 * random.Next(-48, 56))))
            .ToList();
        string[] formats = ["O", "R", "dd/MM/yyyy HH:mm:ss zzz", "M/d/yy h:mm:ss tt zzz", "dddd d MMMM yyyy H:mm:ss zzz"];
        var expected = times.ConvertAll(time => (double)time.ToUnixTimeSeconds());
        foreach (var format in formats)
        {
            Assert.Equal(expected, Times(times.Select(time => time.ToString(format, CultureInfo.InvariantCulture))));
        }
    }

    [Fact]
    public void Day_and_month_in_doubt_are_refused_until_the_flag_settles_them()
    {
        string[] cells = ["01/01/2025", "01/02/2025", "01/03/2025"];
        var refusal = Assert.Throws<DataException>(() => Times(cells)).Message;
        Assert.Contains("'01/02/2025' could be 1 February 2025 (--dates dmy) or 2 January 2025 (--dates mdy)", refusal);
        Assert.Equal(Seconds("2025-03-01"), Times(cells, DateOrder.DayFirst)[2]);
        Assert.Equal(Seconds("2025-01-03"), Times(cells, DateOrder.MonthFirst)[2]);

        using var table = Tables.OfColumn(cells);
        Assert.Null(table.TryTimes(0));
    }

    [Fact]
    public void One_cell_far_down_settles_the_order_and_a_contrary_one_is_bad()
    {
        var doubtful = Enumerable.Repeat("01/02/2025", 3 * Limits.SampleRows).ToList();
        Assert.Equal(Seconds("2025-02-01"), Times([.. doubtful, "13/02/2025"])[0]);
        Assert.Equal(Seconds("2025-01-02"), Times([.. doubtful, "01/13/2025"])[0]);
        Assert.Contains("order, dmy", Assert.Throws<BadRowException>(() => Times(["13/02/2025", "02/13/2025"])).Message);
    }

    [Fact]
    public void A_doubtful_date_below_plain_ones_is_not_guessed()
    {
        string[] cells = [.. Enumerable.Repeat("2025-01-31", Limits.SampleRows), "01/02/2025"];
        Assert.Contains("--dates dmy", Assert.Throws<BadRowException>(() => Times(cells)).Message);
    }

    [Fact]
    public void A_short_year_is_not_taken_for_a_day_nor_a_day_for_it()
    {
        Assert.Equal(Seconds("2025-01-03"), Times(["03/01/25", "28/01/25"])[0]);
        Assert.Equal(Seconds("2025-01-03"), Times(["25/01/03", "25/01/28"])[0]);
        Assert.Contains("--dates ymd", Assert.Throws<DataException>(() => Times(["24/12/01", "25/01/01"])).Message);
    }

    [Fact]
    public void A_counter_that_passes_through_dates_stays_a_number()
    {
        Assert.Equal(202_501, Times(Enumerable.Range(202_501, 50).Select(count => $"{count}"))[0]);
        Assert.Equal(202_501, Times(["202501"], DateOrder.Number)[0]);
    }

    [Theory]
    [InlineData("2024-02-28", "2024-02-29")]
    [InlineData("2024-12", "2025-01-01")]
    [InlineData("2024-Q3", "2024-10-01")]
    [InlineData("2024-02-28 10:00", "2024-02-28 10:00")]
    public void A_period_ends_where_the_next_starts(string text, string end)
    {
        Assert.True(new TimeReader(TimeKind.Date, null).TryRead(text, out var moment));
        Assert.Equal(Seconds(end), moment.End);
    }

    private static double Seconds(string utc) => (DateTime.Parse(utc, CultureInfo.InvariantCulture) - DateTime.UnixEpoch).TotalSeconds;

    private static (TimeKind, double) Only(string text)
    {
        using var table = Tables.OfColumn([text]);
        var times = table.Times(0);
        return (times.Kind, Tables.Read(table, cells => cells.Time(0, times)).Single());
    }

    private static List<double> Times(IEnumerable<string> texts, DateOrder? order = null)
    {
        using var table = Tables.OfColumn(texts, new LogFormat { Dates = order });
        var times = table.Times(0);
        return Tables.Read(table, cells => cells.Time(0, times));
    }
}
