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
