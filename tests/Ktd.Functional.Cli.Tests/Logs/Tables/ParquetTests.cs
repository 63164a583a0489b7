using ParquetSharp;
using Written = (ParquetSharp.Column Spec, System.Action<ParquetSharp.LogicalColumnWriter, System.Range> Write, int Length);

namespace Ktd.Functional.Cli.Tests;

public sealed class ParquetTests
{
    [Fact]
    public void It_gives_the_clean_files_transitions_across_row_groups()
    {
        Assert.Equal(FormatTests.Expected, Reading.Plain.Of(CleanLog()));
        Assert.Equal(FormatTests.Expected, Reading.Plain.Of(Reading.Gzip(CleanLog())));
    }

    [Fact]
    public void So_does_another_writers_file() =>
        Assert.Equal(FormatTests.Expected, Reading.Plain.Of(File.ReadAllBytes(Tables.Fixture("hyparquet.parquet"))));

    [Theory]
    [InlineData("duckdb-v1.parquet")]
    [InlineData("duckdb-v2.parquet")]
    public void Each_type_is_spelled_as_text_would_hold_it(string name)
    {
        string[] expected =
        [
            "u64=18446744073709551615", "i8=-5", "f32=0.1",
            "d32=-0.05", "d64=1200.500", "d128=-12345678901234567890.12",
            "day=2025-01-31 00:00:00", "us=1969-12-31 23:59:59.25", "ns=2025-01-31 13:45:00.123456789",
            "tz=2025-01-31 12:45:00", "clock=13:45:10",
            "id=123e4567-e89b-12d3-a456-426614174000", "bin=0x00ff", "s.x=1", "s.y.z=é", "ll=[1,2,3]", "ls.a=[1,2]",
            "e=b", "nothing=", "never=second 185542587100800 from 1970", "flag=True",
        ];
        using var table = Tables.Open(Tables.Fixture(name));
        Assert.Equal(expected, table.Names.Select((heading, column) => $"{heading}={table.Sample[0][column]}").Skip(1));
    }

    // Arrow cannot decode the deltas that DuckDB writes for such a column in its second format.
    [Fact]
    public void An_unsigned_number_above_two_billion_is_read_or_refused_but_never_negative()
    {
        using var first = Tables.Open(Tables.Fixture("duckdb-v1.parquet"));
        Assert.Equal([4e9], Tables.Read(first, cells => cells.Number(0)));
        using var second = Tables.Open(Tables.Fixture("duckdb-v2.parquet"));
        Assert.Contains("(u32)", Assert.Throws<DataException>(() => Tables.Read(second, cells => cells.Number(0))).Message);
    }

    [Fact]
    public void Sparks_older_timestamps_are_times()
    {
        // 13:45 is 49,500,000,000,000 nanoseconds into the day, and 2,460,707 is the Julian day of 31 January 2025.
        const long Nanoseconds = 49_500_000_000_000;
        var stored = new Int96(unchecked((int)Nanoseconds), (int)(Nanoseconds >> 32), 2_460_707);
        using var table = Tables.Open(Write(1, Of("time", stored)));
        Assert.Equal([1_738_331_100], Tables.Read(table, cells => cells.Time(0, table.Times(0))));
    }

    [Fact]
    public void A_null_or_a_NaN_in_a_list_or_a_reward_is_named_with_its_row()
    {
        double?[][] lists = [[1, 2], [3, null]];
        Reading.Plain.Refuses(Write(10, Of("obs", lists), Of("reward", 1, 2)), "row 2, column 1 (obs)", "item 2");
        Reading.Plain.Refuses(Write(10, Of("obs", 1), Of("reward", double.NaN)), "row 1, column 2 (reward)", "NaN");
    }

    [Fact]
    public void Lists_and_nulls_keep_their_rows_across_batches_and_row_groups()
    {
        var rows = Enumerable.Range(0, 3000).ToArray();
        var lists = Array.ConvertAll(rows, row => row % 7 == 0 ? null : Enumerable.Range(row, row % 5).Select(i => $"n{i}").ToArray());
        var numbers = Array.ConvertAll(rows, row => row % 3 == 0 ? (long?)null : row);
        using var table = Tables.Open(Write(1700, Of("row", rows), Of("list", lists), Of("number", numbers)));
        using var cells = table.Rows();
        foreach (var row in rows)
        {
            Assert.True(cells.Read());
            Assert.Equal($"{numbers[row]}", cells[2].ToString());

            // Most rows' lists are never asked for, so the column has to skip them.
            if (row % 11 < 3)
            {
                Assert.Equal(lists[row] is [_, ..] list ? $"[{string.Join(',', list)}]" : "", cells[1].ToString());
            }
        }

        Assert.False(cells.Read());
    }

    [Fact]
    public void A_row_of_nulls_is_blank()
    {
        var bytes = Write(10, Of("state", "a", null, "b"), Of<int?>("reward", 1, null, 2), Of<int?>("done", 0, null, 1));
        Assert.Equal("a>1>b b>2>!", Reading.Plain.Of(bytes));
    }

    [Fact]
    public void Damage_matters_only_in_a_column_that_is_used()
    {
        var bytes = Write(10, Of("remark", "aaaa", "zzzz", "mmmm"), Of("state", 1, 2, 3), Of("reward", 5, 6, 7));
        bytes[bytes.AsSpan().IndexOf("mmmm"u8)] = (byte)'n';
        Assert.Equal("1>5>2 2>6>3 3>7>!", Reading.Plain.With(Role.State, "state").Ending(Ending.Terminated).Of(bytes));
        Reading.Skipping.With(Role.State, "remark").Refuses(bytes, "column 1 (remark)", "checksum");
    }

    internal static byte[] CleanLog() => Write(
        3,
        Of("Episode", 1L, 1, 2, 2),
        Of("Plan", "básico", "pro", "pro", "básico"),
        Of("Usage", 1.5f, 2.25f, 0.5f, 3.5f),
        (new Column<decimal>("Reward", LogicalType.Decimal(29, 3)), Writer(1200.5m, 20.7m, -3, 10), 4),
        Of<bool?>("Done", false, true, null, true));

    internal static Written Of<T>(string name, params T[] values) => (new Column<T>(name), Writer(values), values.Length);

    /// <summary>A file with page checksums and no compression, in row groups of the given length.</summary>
    internal static byte[] Write(int groupLength, params Written[] columns)
    {
        using var bytes = new MemoryStream();
        using var sink = new ParquetSharp.IO.ManagedOutputStream(bytes, leaveOpen: true);
        using var builder = new WriterPropertiesBuilder();
        using var properties = builder.Compression(Compression.Uncompressed).EnablePageChecksum().Build();
        using var file = new ParquetFileWriter(sink, Array.ConvertAll(columns, column => column.Spec), properties);
        for (var start = 0; start < columns[0].Length; start += groupLength)
        {
            using var group = file.AppendRowGroup();
            foreach (var column in columns)
            {
                using var writer = group.NextColumn().LogicalWriter();
                column.Write(writer, start..Math.Min(start + groupLength, column.Length));
            }
        }

        file.Close();
        return bytes.ToArray();
    }

    private static Action<LogicalColumnWriter, Range> Writer<T>(params T[] values) =>
        (writer, rows) => ((LogicalColumnWriter<T>)writer).WriteBatch(values[rows]);
}
