using nietras.SeparatedValues;

namespace Ktd.Functional.Cli;

/// <summary>CSV and its kin. Without quoting it also serves the other text formats as a reader of bounded lines.</summary>
internal sealed class DelimitedRows : RowReader
{
    private readonly string file;
    private readonly TextReader text;
    private readonly SepReaderOptions options;
    private readonly long skipped;
    private SepReader? reader;
    private long nextLine = 1;

    public DelimitedRows(TextSource source, char delimiter, bool quoted, long skippedLines)
    {
        file = source.Source.Name;
        text = source.Open();
        skipped = skippedLines;
        options = new SepReaderOptions(new Sep(delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !quoted,
        };
    }

    public ReadOnlySpan<char> WholeLine => reader!.Current.Span;

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            var cell = reader!.Current[column].Span;
            return cell is [> '"' and < '\u007F', .., > '"' and < '\u007F'] ? cell : Unquote(cell);
        }
    }

    public static DelimitedRows Lines(TextSource source, long skippedLines) => new(source, '~', quoted: false, skippedLines);

    /// <summary>The cell without its padding and its quotes.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> cell)
    {
        cell = Cell.Trim(cell);
        if (cell is not ['"', .. var inner, '"'])
        {
            return cell;
        }

        return Cell.Trim(inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner);
    }

    public override bool Read()
    {
        try
        {
            reader ??= Start();
            Line = nextLine;
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }

        var row = reader.Current;
        Width = row.ColCount;
        nextLine++;
        if (row.Span.Length > Limits.LineLength)
        {
            throw TooLong();
        }

        if (row.Span.ContainsAny('\r', '\n'))
        {
            nextLine += row.Span.Count('\r') + row.Span.Count('\n') - row.Span.Count("\r\n");
            CheckLineBreaks(row);
        }

        return true;
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private SepReader Start()
    {
        for (int letter; nextLine <= skipped && (letter = text.Read()) >= 0;)
        {
            nextLine += letter == '\n' || (letter == '\r' && text.Peek() != '\n') ? 1 : 0;
        }

        Line = nextLine;
        return options.From(text, leaveOpen: true);
    }

    // A stray quote swallows the rows after it, and a second one would hide that.
    private void CheckLineBreaks(SepReader.Row row)
    {
        for (var column = 0; column < row.ColCount; column++)
        {
            var cell = row[column].Span;
            var whole = Cell.Trim(cell) is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\"");
            if (!whole && cell.ContainsAny('\r', '\n'))
            {
                throw new DataException(
                    $"{file}, line {Line}, column {column + 1}: a quote (\") is not closed. " +
                    "Put the cell in quotes, and double the quotes inside it.");
            }
        }
    }

    private DataException TooLong() =>
        new($"{file}, line {Line}: the row is longer than {Limits.LineLength:N0} characters, the most that fit. " +
            "Is a quote left open?");
}
