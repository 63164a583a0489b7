using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>Delimited or aligned text. The delimiter is found by trying each on the first rows.</summary>
internal sealed partial class DelimitedTable : Table
{
    // On a tie the earlier wins: a file with semicolons or tabs may well hold commas too.
    private static readonly char[] Delimiters = ['\t', ';', ',', '|', ' '];
    private readonly Dialect dialect;
    private readonly Layout layout;

    private DelimitedTable(Dialect dialect, Layout layout, LogFormat format)
        : base(dialect.Text.Source, format, layout.Headings)
    {
        this.dialect = dialect;
        this.layout = layout;
    }

    public override bool HasHeader => layout.HasHeader;

    public override bool IsDelimited => true;

    public override bool HasSemicolons => dialect.Delimiter == ';';

    public override bool GuessedEncoding => dialect.Text.Guessed;

    public override IEnumerable<string> Assumptions => layout.Assumptions(File).Concat(base.Assumptions);

    public static DelimitedTable Open(TextSource text, LogFormat format, HeaderHints hints)
    {
        // Where no cell starts with a quote, one inside a cell is only a letter, as in 5" disk.
        var start = text.Start();
        var isQuoted = !start.Contains('"') || OpeningQuote().IsMatch(start);
        var tried = (format.Delimiter is { } stated ? [stated] : Delimiters)
            .Select(delimiter => new Dialect(text, delimiter, isQuoted))
            .Select(dialect => (Dialect: dialect, Trial: new LayoutTrial(text.Source.Name, dialect.Rows, format, hints)))
            .ToList();
        var best = tried.MaxBy(one => one.Trial.Rank);
        if (best.Trial.IsEmpty && tried.Find(one => one.Trial.Failure is not null).Trial?.Failure is { } failure)
        {
            throw failure;
        }

        return new DelimitedTable(best.Dialect, best.Trial.ToLayout(), format);
    }

    public override RowReader Rows() => layout.Rows(dialect.Rows);

    [GeneratedRegex("(^|[,;|\t]) *\"", RegexOptions.Multiline)]
    private static partial Regex OpeningQuote();

    private sealed record Dialect(TextSource Text, char Delimiter, bool IsQuoted)
    {
        public RowReader Rows(long skippedLines) =>
            Delimiter == ' ' ? new AlignedRows(Text, skippedLines) : new DelimitedRows(Text, Delimiter, IsQuoted, skippedLines);
    }
}
