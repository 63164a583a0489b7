using System.Text.Json;

namespace Ktd.Functional.Cli;

/// <summary>Writes one JSON object to standard output, in pieces, so that a large matrix is never held as text.</summary>
internal sealed class JsonOutput : IDisposable
{
    private readonly MemoryStream buffer = new();
    private readonly TextWriter output;

    private JsonOutput(TextWriter output)
    {
        this.output = output;
        Writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" });
    }

    public Utf8JsonWriter Writer { get; }

    public static void Write(TextWriter output, Action<JsonOutput> members)
    {
        using var json = new JsonOutput(output);
        json.Writer.WriteStartObject();
        members(json);
        json.Writer.WriteEndObject();
        json.Drain();
        output.WriteLine();
    }

    /// <summary>JSON has no infinity, so that is null.</summary>
    public void Number(string name, double? value)
    {
        Writer.WritePropertyName(name);
        Writer.WriteRawValue(Spell(value));
    }

    /// <summary>A list on one line.</summary>
    public void Numbers(IEnumerable<double> values)
    {
        Writer.WriteRawValue($"[{string.Join(", ", values.Select(value => Spell(value)))}]", skipInputValidation: true);
        Drain();
    }

    public void Texts(string name, IEnumerable<string> texts)
    {
        Writer.WriteStartArray(name);
        foreach (var text in texts)
        {
            Writer.WriteStringValue(text);
        }

        Writer.WriteEndArray();
    }

    public void Objects<T>(string name, IEnumerable<T> items, Action<T> members)
    {
        Writer.WriteStartArray(name);
        foreach (var item in items)
        {
            Writer.WriteStartObject();
            members(item);
            Writer.WriteEndObject();
        }

        Writer.WriteEndArray();
    }

    public void Warnings(IEnumerable<FitWarning> warnings) => Objects("warnings", warnings, warning =>
    {
        Writer.WriteString("kind", JsonNamingPolicy.SnakeCaseLower.ConvertName(warning.Kind.ToString()));
        Writer.WriteString("message", warning.Message);
    });

    public void Dispose()
    {
        Writer.Dispose();
        buffer.Dispose();
    }

    private static string Spell(double? value) =>
        value is { } number && double.IsFinite(number) ? FormattableString.Invariant($"{number}") : "null";

    private void Drain()
    {
        Writer.Flush();
        output.Write(Terminal.Utf8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length));
        buffer.SetLength(0);
    }
}
