using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>A memory as JSON: its name on the command line, such as <c>"4,32"</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MemorySpecJsonConverter : JsonConverter<MemorySpec>
{
    /// <inheritdoc/>
    public override MemorySpec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return MemorySpec.Parse(reader.GetString()!);
        }
        catch (KtdException failure)
        {
            throw new JsonException(failure.Message, failure);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, MemorySpec value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
