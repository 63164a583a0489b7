using System.Text.Json;

namespace Ktd.Functional;

/// <summary>Writes a setting's JSON object, with its members named by the caller's policy. Disposing it closes the object.</summary>
internal readonly struct JsonMembers : IDisposable
{
    private readonly Utf8JsonWriter writer;
    private readonly JsonNamingPolicy? policy;

    public JsonMembers(Utf8JsonWriter writer, JsonSerializerOptions options)
    {
        this.writer = writer;
        policy = options.PropertyNamingPolicy;
        writer.WriteStartObject();
    }

    public void Number(string name, double value) => writer.WriteNumber(Named(name), value);

    public void Text(string name, string value) => writer.WriteString(Named(name), value);

    public void Numbers(string name, IEnumerable<double> values)
    {
        writer.WritePropertyName(Named(name));
        List(values);
    }

    public void Square(string name, int size, Func<int, int, double> entry)
    {
        writer.WriteStartArray(Named(name));
        foreach (var row in Enumerable.Range(0, size))
        {
            List(Enumerable.Range(0, size).Select(column => entry(row, column)));
        }

        writer.WriteEndArray();
    }

    public void Dispose() => writer.WriteEndObject();

    private string Named(string name) => policy?.ConvertName(name) ?? name;

    private void List(IEnumerable<double> values)
    {
        writer.WriteStartArray();
        foreach (var value in values)
        {
            writer.WriteNumberValue(value);
        }

        writer.WriteEndArray();
    }
}
