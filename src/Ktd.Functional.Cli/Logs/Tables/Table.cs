using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>A file of any format as named columns and rows that can be read many times.</summary>
internal sealed partial class Table : IDisposable
{
    private readonly Func<RowReader> open;
    private readonly TextSource? text;
    private readonly TextLayout? layout;

    private Table(LogSource source, LogFormat format, IEnumerable<string> headings, Func<RowReader> open, TextSource? text = null, TextLayout? layout = null)
    {
        (Source, Format, this.open, this.text, this.layout) = (source, format, open, text, layout);
        Headings = [.. headings.Select(Labels.Normalise)];
        Names = [.. Headings.Select((heading, column) => heading == "" ? ColumnNames.Positional(column) : heading)];
        using var rows = open();
        Sample = [.. rows.Sample(Limits.SampleRows).Select(row => row.Cells).Where(cells => cells.Length >= Names.Length)];
    }

    public LogSource Source { get; }

    public LogFormat Format { get; }

    public string File => Source.Name;

    /// <summary>The header as it is written; empty where a column has none.</summary>
    public string[] Headings { get; }

    public string[] Names { get; }

    public bool HasHeader => layout?.HasHeader ?? true;

    public bool IsDelimited => layout is not null;

    /// <summary>Whether some bytes so far were not UTF-8, and so were read as Windows-1252.</summary>
    public bool GuessedEncoding => text?.Guessed ?? false;

    /// <summary>The first rows.</summary>
    public List<string[]> Sample { get; }

    /// <summary>What was assumed about the file, for the user to check.</summary>
    public IEnumerable<string> Notices
    {
        get
        {
            if (layout is { Titles: > 0 })
            {
                yield return $"{File}: the table starts on line {layout.FirstLine}; the text above it is skipped (--skip-lines sets this).";
            }

            if (layout is { IsShifted: true })
            {
                yield return $"{File}: each row has one more cell than the header. The first is taken for the row's number, as R writes it.";
            }

            if (GuessedEncoding)
            {
                yield return $"{File}: some text is not UTF-8, and is read as Windows-1252 (--encoding names another).";
            }
        }
    }

    /// <param name="expected">Names of columns that the user or a model asks for, which help to find the header.</param>
    public static Table Open(string path, Stream standardInput, LogFormat format, IReadOnlyCollection<string> expected)
    {
        var source = LogSource.Open(path, standardInput);
        try
        {
            if (source.Head() is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', not (>= 0x20 and < 0x7F or (byte)'\t'), ..])
            {
                source = source.Unpacked();
                using var schema = new ParquetRows(source);
                return new Table(source, format with { DecimalMark = '.' }, schema.Names, () => new ParquetRows(source));
            }

            return OfText(new TextSource(source, format.Encoding), format, expected);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public RowReader Rows() => open();

    /// <summary>A reader of this file's numbers, which has seen the first cells of the given columns.</summary>
    public NumberReader Numbers(IEnumerable<int> columns) =>
        new(Format.DecimalMark, semicolons: layout?.Delimiter == ';', columns.SelectMany(column => Sample.Select(cells => cells[column])));

    public string Place(long line) => $"{File}, {(text is null ? "row" : "line")} {line}";

    public string Place(long line, int column) =>
        $"{Place(line)}, column {column + 1}{(Headings[column] == "" ? "" : $" ({SafeText.Shorten(Headings[column])})")}";

    public void Dispose() => Source.Dispose();

    private static Table OfText(TextSource text, LogFormat format, IReadOnlyCollection<string> expected)
    {
        var lines = (format.Delimiter is null ? text.Start() : "").ReplaceLineEndings("\n").Split('\n');
        var above = format.SkipLines ?? lines.TakeWhile(line => line.TrimStart() is "" or ['#' or '`', ..] or ['/', '/', ..]).Count();
        var start = string.Join('\n', lines.Skip(above).Take(2));
        if (JsonArray().IsMatch(start))
        {
            throw new DataException($"{text.Source.Name} is one JSON array, but JSON Lines has an object on each line. Convert it with: jq -c '.[]'");
        }

        if (JsonObject().IsMatch(start))
        {
            var columns = JsonRows.Columns(text, above);
            return new Table(text.Source, format with { DecimalMark = '.' }, columns.Keys, () => new JsonRows(text, above, columns), text);
        }

        var layout = TextLayout.Find(text, format, expected);
        return new Table(text.Source, format, layout.Names, () => layout.Open(text), text, layout);
    }

    [GeneratedRegex(@"\A\s*\[\s*\{")]
    private static partial Regex JsonArray();

    [GeneratedRegex(@"\A\s*\{\s*[""'}]")]
    private static partial Regex JsonObject();
}
