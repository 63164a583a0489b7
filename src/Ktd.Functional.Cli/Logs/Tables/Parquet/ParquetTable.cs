namespace Ktd.Functional.Cli;

/// <summary>A Parquet file. Only the columns that are asked for are decoded, in its first rows too.</summary>
internal sealed class ParquetTable : Table
{
    private readonly LogSource source;
    private readonly Lock sampling = new();

    // Kept from one column's first cells to the next, since a wide file's footer is slow to read.
    private ParquetFile? sampled;

    private ParquetTable(LogSource source, LogFormat format, ParquetFile file)
        : base(source, format with { DecimalMark = '.' }, file.Columns.Select(column => column.Name))
    {
        this.source = source;
        SampleLength = (int)Math.Clamp(file.RowCount, 0, Limits.SampleRows);
    }

    public override int SampleLength { get; }

    // A text file may start with PAR1 too, but it goes on with text.
    public static bool Starts(ReadOnlySpan<byte> head) =>
        head.StartsWith("PAR1"u8) && head is [_, _, _, _, not (>= 0x20 and < 0x7F or (byte)'\t'), ..];

    public static Table Open(LogSource source, LogFormat format)
    {
        using var file = new ParquetFile(source);
        return new ParquetTable(source, format, file);
    }

    public override RowReader Rows()
    {
        EndSampling();
        return new ParquetRows(new ParquetFile(source), ownsFile: true);
    }

    public override string Place(long line) => $"{File}, row {line}";

    public override void Dispose()
    {
        EndSampling();
        base.Dispose();
    }

    protected override string[] ReadFirstCells(int column)
    {
        var cells = Enumerable.Repeat("", SampleLength).ToArray();
        lock (sampling)
        {
            using var rows = new ParquetRows(sampled ??= new ParquetFile(source), ownsFile: false);
            try
            {
                for (var (row, size) = (0, 0); row < cells.Length && size < Limits.LineLength && rows.Read(); row++)
                {
                    cells[row] = rows[column].ToString();
                    size += cells[row].Length;
                }
            }
            catch (DataException)
            {
                // Damage matters only in a column that gets a role, and reading its rows meets it again.
            }
        }

        return cells;
    }

    private void EndSampling()
    {
        lock (sampling)
        {
            sampled?.Dispose();
            sampled = null;
        }
    }
}
