using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>A recipe for features as JSON: its name on the command line, such as <c>"poly:3"</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FeatureSpecJsonConverter : JsonConverter<FeatureSpec>
{
    /// <inheritdoc/>
    public override FeatureSpec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return FeatureSpec.Parse(reader.GetString()!);
        }
        catch (KtdException failure)
        {
            throw new JsonException(failure.Message, failure);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, FeatureSpec value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
