using System.Collections.Concurrent;

namespace Ktd.Functional.Cli;

/// <summary>A file of any format, or a folder of them, as named columns and rows that can be read many times.</summary>
internal abstract class Table : IDisposable
{
    private readonly ConcurrentDictionary<int, string[]> firstCells = new();
    private readonly Lazy<List<string[]>> firstRows;
    private SampleRow[]? sample;

    protected Table(ISource source, LogFormat format, IEnumerable<string> headings)
    {
        Source = source;
        Format = format;
        Headings = [.. headings.Select(Labels.Normalise)];
        Names = [.. Headings.Select((heading, column) => heading == "" ? Heading.Positional(column) : heading)];
        firstRows = new(ReadFirstRows);
    }

    public ISource Source { get; }

    public LogFormat Format { get; }

    public string File => Source.Name;

    /// <summary>The header as it is written; empty where a column has none.</summary>
    public string[] Headings { get; }

    public string[] Names { get; }

    /// <summary>The currency that each column has shown. The tables of one command share it.</summary>
    public Currencies Currencies { get; set; } = new();

    public virtual bool HasHeader => true;

    /// <summary>Whether it is delimited text or a sheet, where people add titles and rows of totals.</summary>
    public virtual bool IsDelimited => false;

    public virtual bool HasSemicolons => false;

    /// <summary>Whether some bytes so far were not UTF-8, and so were read as Windows-1252.</summary>
    public virtual bool GuessedEncoding => false;

    /// <summary>The first rows.</summary>
    public IReadOnlyList<SampleRow> Sample => sample ??= [.. Enumerable.Range(0, SampleLength).Select(row => new SampleRow(this, row))];

    /// <summary>What was assumed about the file, for the user to check.</summary>
    public IEnumerable<string> Notices => Assumptions.Concat(Currencies.Doubts(this)).Concat(Partition.Unused(this));

    public virtual int SampleLength => firstRows.Value.Count;

    public virtual IEnumerable<string> Assumptions =>
        GuessedEncoding ? [$"{File}: some text is not UTF-8, and is read as Windows-1252 (--encoding names another)."] : [];

    public abstract RowReader Rows();

    /// <summary>One column of the first rows. A format that stores columns apart decodes no other.</summary>
    public string[] FirstCells(int column) => firstCells.GetOrAdd(column, ReadFirstCells);

    /// <summary>A reader of this file's numbers, which has seen the first cells of the given columns.</summary>
    public NumberReader Numbers(IEnumerable<int> columns) => new(Format.DecimalMark, HasSemicolons, columns.SelectMany(FirstCells));

    /// <summary>Where a row is, for a message. In a folder, the line also tells the part file.</summary>
    public virtual string Place(long line) => $"{File}, line {line}";

    public virtual string Place(long line, int column) =>
        Headings[column] == ""
            ? $"{Place(line)}, column {column + 1}"
            : $"{Place(line)}, column {column + 1} ({SafeText.Shorten(Headings[column])})";

    public virtual void Dispose() => Source.Dispose();

    protected virtual string[] ReadFirstCells(int column) => [.. firstRows.Value.Select(cells => cells[column])];

    private List<string[]> ReadFirstRows()
    {
        using var rows = Rows();
        return [.. rows.Sample(Limits.SampleRows).Select(row => row.Cells).Where(cells => cells.Length >= Names.Length)];
    }
}

/// <summary>One of a table's first rows. A column is read when it is first asked for.</summary>
internal readonly struct SampleRow(Table table, int row)
{
    public string this[int column] => table.FirstCells(column)[row];
}
