using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>JSON Lines or one JSON array. Each record is a step, or one of RLlib's batches of steps.</summary>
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
        var start = string.Join('\n', lines.Skip(above));
        var isArray = ArrayStart().IsMatch(start);
        if (!isArray && !ObjectStart().IsMatch(start))
        {
            return null;
        }

        var hasBatches = StartsWithBatch(Records());
        var columns = new OrderedDictionary<string, int>();
        FindKeys(text.Source.Name, Open());
        return new JsonTable(text, format, columns.Keys, Open);

        JsonRecords Records() => isArray ? new JsonArrayItems(text, above) : new JsonLines(text, above);

        JsonRows Open() => new(text.Source.Name, Records(), columns, hasBatches);
    }

    public override RowReader Rows() => open();

    private static bool IsComment(string line) => line.TrimStart() is "" or ['#' or '`', ..] or ['/', '/', ..];

    private static bool StartsWithBatch(JsonRecords records)
    {
        using (records)
        {
            while (records.Read())
            {
                if (!records.Text.IsEmpty)
                {
                    return SampleBatch.IsBatch(JsonText.WithQuotedNonFinite(records.Text));
                }
            }

            return false;
        }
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
