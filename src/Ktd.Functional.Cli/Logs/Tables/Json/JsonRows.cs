using System.Text;
using System.Text.Json;

namespace Ktd.Functional.Cli;

/// <summary>A row for each JSON object. A nested object's keys become columns such as obs.speed; an array stays one cell.</summary>
/// <param name="columns">The position of each key. A key that is not there yet is added.</param>
/// <param name="hasBatches">Whether each line is a batch, whose steps are the rows.</param>
internal sealed class JsonRows(string file, JsonRecords records, OrderedDictionary<string, int> columns, bool hasBatches) : RowReader
{
    private static readonly JsonReaderOptions Options = new() { MaxDepth = Limits.Nesting, AllowTrailingCommas = true };
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup =
        new Dictionary<string, int>(columns).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly Queue<string> steps = new();

    // A cell that an earlier row set counts as empty, so that no row has to clear them all.
    private (int Start, int Length, long Row)[] cells = new (int, int, long)[columns.Count];
    private long row;
    private byte[] bytes = [];
    private char[] text = [];
    private char[] key = [];
    private int textLength;

    public override ReadOnlySpan<char> this[int column] =>
        cells[column].Row == row ? Cell.Trim(text.AsSpan(cells[column].Start, cells[column].Length)) : [];

    public override bool Read()
    {
        row++;
        textLength = 0;
        if (steps.TryDequeue(out var step))
        {
            Fault = Parse(step);
        }
        else if (records.Read())
        {
            Line = records.Line;
            Fault = ReadLine(JsonText.WithQuotedNonFinite(records.Text));
        }
        else
        {
            return false;
        }

        Width = columns.Count;
        return true;
    }

    public override void Dispose() => records.Dispose();

    /// <summary>Like the methods below, returns what is wrong, or null.</summary>
    private string? ReadLine(ReadOnlySpan<char> line)
    {
        if (line.IsEmpty)
        {
            return null;
        }

        if (!hasBatches)
        {
            return Parse(line);
        }

        return SampleBatch.Split(line, steps) ?? (steps.TryDequeue(out var first) ? Parse(first) : null);
    }

    private string? Parse(ReadOnlySpan<char> line)
    {
        if (line.Length > text.Length)
        {
            text = new char[2 * line.Length];
            key = new char[2 * line.Length];
            bytes = new byte[6 * line.Length];
        }

        var utf8 = bytes.AsSpan(0, Encoding.UTF8.GetBytes(line, bytes));
        var json = new Utf8JsonReader(utf8, Options);
        try
        {
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            {
                return "JSON Lines has one {...} object on each line.";
            }

            return ReadObject(ref json, prefixLength: 0) ?? (json.Read() ? "more follows the object." : null);
        }
        catch (JsonException)
        {
            var position = (int)json.BytesConsumed;
            var before = Encoding.UTF8.GetString(utf8[Math.Max(0, position - 30)..position]);
            return json.CurrentDepth >= Limits.Nesting - 1
                ? $"the JSON is nested more than {Limits.Nesting} deep, the most that fits."
                : $"not one whole JSON object; it goes wrong after {SafeText.Quote(before)}.";
        }
    }

    private string? ReadObject(ref Utf8JsonReader json, int prefixLength)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var length = prefixLength + JsonText.CopyString(ref json, key.AsSpan(prefixLength));
            json.Read();
            key[length] = '.';
            var isNested = json.TokenType == JsonTokenType.StartObject;
            if ((isNested ? ReadObject(ref json, length + 1) : ReadValue(ref json, key.AsSpan(0, length))) is { } fault)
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
        if (cells[column].Row == row)
        {
            return $"the key {SafeText.Quote(name)} appears twice.";
        }

        var start = (int)json.TokenStartIndex;
        json.Skip();
        var length = json.TokenType == JsonTokenType.String
            ? JsonText.CopyString(ref json, text.AsSpan(textLength))
            : Encoding.UTF8.GetChars(bytes.AsSpan(start..(int)json.BytesConsumed), text.AsSpan(textLength));
        cells[column] = (textLength, length, row);
        textLength += length;
        return null;
    }

    private int Add(ReadOnlySpan<char> name)
    {
        var column = columns.Count;
        Limits.CheckColumns(file, column + 1);
        lookup[name] = columns[name.ToString()] = column;
        if (column >= cells.Length)
        {
            Array.Resize(ref cells, (2 * column) + 1);
        }

        return column;
    }
}
