using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>JSON Lines, with a step or one of RLlib's batches of steps on each line.</summary>
internal sealed partial class JsonTable : Table
{
    private readonly TextSource text;
    private readonly Func<RowReader> open;

    private JsonTable(TextSource text, LogFormat format, IEnumerable<string> keys, Func<RowReader> open)
        : base(text.Source, format with { DecimalMark = '.' }, keys)
    {
        this.text = text;
        this.open = open;
    }

    public override bool GuessedEncoding => text.Guessed;

    /// <summary>Null if the text does not start with JSON.</summary>
    public static JsonTable? TryOpen(TextSource text, LogFormat format)
    {
        var lines = (format.Delimiter is null ? text.Start() : "").ReplaceLineEndings("\n").Split('\n');
        var above = format.SkipLines ?? lines.TakeWhile(IsComment).Count();
        var start = string.Join('\n', lines.Skip(above).Take(2));
        if (ArrayStart().IsMatch(start))
        {
            throw new DataException(
                $"{text.Source.Name} is one JSON array, but JSON Lines has an object on each line. Convert it with: jq -c '.[]'");
        }

        if (!ObjectStart().IsMatch(start))
        {
            return null;
        }

        var hasBatches = StartsWithBatch(text, above);
        var columns = new OrderedDictionary<string, int>();
        FindKeys(text.Source.Name, Open());
        return new JsonTable(text, format, columns.Keys, Open);

        JsonRows Open() => new(text, above, columns, hasBatches);
    }

    public override RowReader Rows() => open();

    private static bool IsComment(string line) => line.TrimStart() is "" or ['#' or '`', ..] or ['/', '/', ..];

    private static bool StartsWithBatch(TextSource text, long skippedLines)
    {
        using var lines = DelimitedRows.Lines(text, skippedLines);
        while (lines.Read())
        {
            if (Cell.Trim(lines.WholeLine) is { IsEmpty: false } line)
            {
                return SampleBatch.IsBatch(JsonText.WithQuotedNonFinite(line));
            }
        }

        return false;
    }

    // Reading adds each new key to the columns. It takes a whole pass, since a flag may be written only where it is true.
    private static void FindKeys(string file, JsonRows rows)
    {
        using (rows)
        {
            string? firstFault = null;
            var hasSoundRow = false;
            while (rows.Read())
            {
                firstFault ??= rows.Fault is null ? null : $"{file}, line {rows.Line}: {rows.Fault}";
                hasSoundRow = hasSoundRow || (rows.Fault is null && !rows.IsBlank);
            }

            if (!hasSoundRow && firstFault is not null)
            {
                throw new DataException(firstFault);
            }
        }
    }

    [GeneratedRegex(@"\A\s*\[\s*\{")]
    private static partial Regex ArrayStart();

    [GeneratedRegex(@"\A\s*\{\s*[""'}]")]
    private static partial Regex ObjectStart();
}
