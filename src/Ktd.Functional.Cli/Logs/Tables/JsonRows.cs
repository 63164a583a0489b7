using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>JSON Lines: an object per line. A nested object's keys become columns such as obs.speed; an array stays one cell.</summary>
internal sealed partial class JsonRows(TextSource source, long skippedLines, OrderedDictionary<string, int> columns) : RowReader
{
    private readonly DelimitedRows lines = DelimitedRows.Lines(source, skippedLines);
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup =
        new Dictionary<string, int>(columns).GetAlternateLookup<ReadOnlySpan<char>>();

    private (int Start, int Length, long Line)[] cells = new (int, int, long)[columns.Count];
    private byte[] bytes = [];
    private char[] text = [];
    private char[] key = [];
    private int used;

    public override ReadOnlySpan<char> this[int column] =>
        cells[column].Line == Line ? Cell.Trim(text.AsSpan(cells[column].Start, cells[column].Length)) : [];

    /// <summary>Every key in the file, in order of appearance. It takes a whole pass, since a flag may be written only where it is true.</summary>
    public static OrderedDictionary<string, int> Columns(TextSource source, long skippedLines)
    {
        var columns = new OrderedDictionary<string, int>();
        using var rows = new JsonRows(source, skippedLines, columns);
        string? firstFault = null;
        var sound = false;
        while (rows.Read())
        {
            firstFault ??= rows.Fault is null ? null : $"{source.Source.Name}, line {rows.Line}: {rows.Fault}";
            sound = sound || (rows.Fault is null && !rows.IsBlank);
        }

        return sound || firstFault is null ? columns : throw new DataException(firstFault);
    }

    public override bool Read()
    {
        if (!lines.Read())
        {
            return false;
        }

        var line = Cell.Trim(lines.WholeLine);
        (Line, used) = (lines.Line, 0);
        Fault = line.IsEmpty ? null : Parse(line);
        Width = columns.Count;
        return true;
    }

    public override void Dispose() => lines.Dispose();

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|-?Infinity|NaN
        """)]
    private static partial Regex StringOrNonFinite();

    private string? Parse(ReadOnlySpan<char> line)
    {
        // Python writes these though JSON has no such values. In quotes, they are an error only in a column that is used.
        if (line.Contains("NaN", StringComparison.Ordinal) || line.Contains("Infinity", StringComparison.Ordinal))
        {
            line = StringOrNonFinite().Replace(line.ToString(), token => token.ValueSpan[0] == '"' ? token.Value : $"\"{token.Value}\"");
        }

        if (line.Length > text.Length)
        {
            (text, key, bytes) = (new char[2 * line.Length], new char[2 * line.Length], new byte[6 * line.Length]);
        }

        var json = new Utf8JsonReader(bytes.AsSpan(0, Encoding.UTF8.GetBytes(line, bytes)), new JsonReaderOptions { MaxDepth = Limits.Nesting });
        try
        {
            return json.Read() && json.TokenType == JsonTokenType.StartObject
                ? ReadObject(ref json, 0) ?? (json.Read() ? "more follows the object." : null)
                : "JSON Lines has one {...} object on each line.";
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            return json.CurrentDepth >= Limits.Nesting - 1
                ? $"the JSON is nested more than {Limits.Nesting} deep, the most that fits."
                : $"not one whole JSON object; it goes wrong after {SafeText.Quote(Encoding.UTF8.GetString(Before((int)json.BytesConsumed)))}.";
        }
    }

    private ReadOnlySpan<byte> Before(int position) => bytes.AsSpan(Math.Max(0, position - 30)..position);

    private string? ReadObject(ref Utf8JsonReader json, int prefix)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var length = prefix + json.CopyString(key.AsSpan(prefix));
            json.Read();
            key[length] = '.';
            if ((json.TokenType == JsonTokenType.StartObject ? ReadObject(ref json, length + 1) : ReadValue(ref json, key.AsSpan(0, length))) is { } fault)
            {
                return fault;
            }
        }

        return null;
    }

    private string? ReadValue(ref Utf8JsonReader json, ReadOnlySpan<char> name)
    {
        // A null makes no column, since it may stand for an object whose keys are the columns.
        if (json.TokenType == JsonTokenType.Null)
        {
            return null;
        }

        var column = lookup.TryGetValue(name, out var known) ? known : Add(name);
        if (cells[column].Line == Line)
        {
            return $"the key {SafeText.Quote(name)} appears twice.";
        }

        var start = (int)json.TokenStartIndex;
        json.Skip();
        var length = json.TokenType == JsonTokenType.String
            ? json.CopyString(text.AsSpan(used))
            : Encoding.UTF8.GetChars(bytes.AsSpan(start..(int)json.BytesConsumed), text.AsSpan(used));
        cells[column] = (used, length, Line);
        used += length;
        return null;
    }

    private int Add(ReadOnlySpan<char> name)
    {
        var column = columns.Count;
        Limits.CheckColumns(source.Source.Name, column + 1);
        lookup[name] = columns[name.ToString()] = column;
        if (column >= cells.Length)
        {
            Array.Resize(ref cells, (2 * column) + 1);
        }

        return column;
    }
}
