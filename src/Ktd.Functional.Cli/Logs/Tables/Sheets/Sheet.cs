using System.Globalization;

namespace Ktd.Functional.Cli;

/// <summary>A sheet's cells. They wait in a temporary file, since a workbook is far too slow to parse for each pass.</summary>
internal sealed class Sheet : IDisposable
{
    private const int BufferLength = 1 << 16;
    private readonly FileStream copy = TemporaryFile.Create();

    /// <param name="rows">Every row from the first, with the values that the workbook's reader gives.</param>
    public Sheet(string name, bool hasMergedRows, IEnumerable<object?[]> rows)
    {
        Name = name;
        HasMergedRows = hasMergedRows;
        var writer = new BinaryWriter(new BufferedStream(copy, BufferLength), Terminal.Utf8);
        foreach (var row in rows)
        {
            var filled = Array.FindLastIndex(row, value => value is not null) + 1;
            Width = Math.Max(Width, filled);
            writer.Write7BitEncodedInt(filled);
            foreach (var value in row.AsSpan(0, filled))
            {
                writer.Write(value is double or int);
                writer.Write(Spell(value));
            }

            RowCount++;
        }

        writer.Flush();
    }

    public string Name { get; }

    public bool HasMergedRows { get; }

    private int Width { get; }

    private long RowCount { get; }

    public RowReader Rows(long skippedRows)
    {
        var rows = new SheetRows(this);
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

    private sealed class SheetRows(Sheet sheet) : RowReader
    {
        private readonly (bool IsNumber, string Text)[] cells = new (bool, string)[sheet.Width];
        private readonly BinaryReader reader =
            new(new BufferedStream(new FileView(sheet.copy.SafeFileHandle, sheet.copy.Length, ownsHandle: false, null), BufferLength));

        public override ReadOnlySpan<char> this[int column] => Cell.Trim(cells[column].Text);

        public override bool TryNumber(int column, out double value)
        {
            value = 0;
            return cells[column].IsNumber && Number.TryPlain(cells[column].Text, '.', out value);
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
            Width = cells.Length;
            return true;
        }

        public override void Dispose() => reader.Dispose();
    }
}
