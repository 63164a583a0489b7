using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>A sheet's cells. They wait in a temporary file, since a workbook is far too slow to parse for each pass.</summary>
internal sealed class Sheet : IDisposable
{
    private const int BufferLength = 1 << 16;
    private readonly FileStream copy = TemporaryFile.Create();
    private readonly List<long> lastFilledRows = [];

    /// <param name="rows">Every row from the first, with the values that the workbook's reader gives.</param>
    public Sheet(string name, bool hasMergedRows, IEnumerable<object?[]> rows)
    {
        Name = name;
        HasMergedRows = hasMergedRows;
        var writer = new BinaryWriter(new BufferedStream(copy, BufferLength), Terminal.Utf8);
        foreach (var row in rows)
        {
            RowCount++;
            var filled = Array.FindLastIndex(row, value => value is not null) + 1;
            lastFilledRows.AddRange(new long[Math.Max(0, filled - Width)]);
            writer.Write7BitEncodedInt(filled);
            for (var column = 0; column < filled; column++)
            {
                writer.Write(row[column] is double or int);
                writer.Write(Spell(row[column]));
                lastFilledRows[column] = row[column] is null ? lastFilledRows[column] : RowCount;
            }
        }

        writer.Flush();
    }

    public string Name { get; }

    public bool HasMergedRows { get; }

    private int Width => lastFilledRows.Count;

    private long RowCount { get; }

    /// <summary>How many columns on the left are empty from this row down.</summary>
    public int Margin(long firstRow) => Math.Max(0, lastFilledRows.FindIndex(last => last >= firstRow));

    public RowReader Rows(long skippedRows, int margin)
    {
        var rows = new SheetRows(this, margin);
        while (rows.Line < skippedRows && rows.Read())
        {
        }

        return rows;
    }

    public void Dispose() => copy.Dispose();

    private static string Spell(object? value) => value switch
    {
        null => "",
        bool flag => flag ? "TRUE" : "FALSE",

        // A time of day with no date lies on the day before the calendar starts.
        DateTime { Year: < 1900 } time => time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime { TimeOfDay.Ticks: 0 } day => day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private sealed class SheetRows(Sheet sheet, int margin) : RowReader
    {
        private readonly (bool IsNumber, string Text)[] cells = new (bool, string)[sheet.Width];
        private readonly BinaryReader reader =
            new(new BufferedStream(new FileView(sheet.copy.SafeFileHandle, sheet.copy.Length, ownsHandle: false, null), BufferLength));

        public override ReadOnlySpan<char> this[int column] => Cell.Trim(cells[margin + column].Text);

        public override bool TryNumber(int column, out double value)
        {
            value = 0;
            return cells[margin + column].IsNumber && Number.TryPlain(cells[margin + column].Text, '.', out value);
        }

        public override bool Read()
        {
            if (Line == sheet.RowCount)
            {
                return false;
            }

            var filled = reader.Read7BitEncodedInt();
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = column < filled ? (reader.ReadBoolean(), reader.ReadString()) : (false, "");
            }

            Line++;
            Width = cells.Length - margin;
            return true;
        }

        public override void Dispose() => reader.Dispose();
    }
}
