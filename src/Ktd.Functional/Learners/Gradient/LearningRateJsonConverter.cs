using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>A learning rate as JSON: <c>Initial</c>, and <c>Delay</c> if it decays.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LearningRateJsonConverter : JsonConverter<LearningRate>
{
    /// <inheritdoc/>
    public override LearningRate Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, fields => fields.Optional("Delay") is { } delay
            ? LearningRate.Decaying(fields.Number("Initial"), delay.GetDouble())
            : LearningRate.Constant(fields.Number("Initial")));

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, LearningRate value, JsonSerializerOptions options)
    {
        using var members = new JsonMembers(writer, options);
        members.Number("Initial", value.Initial);
        if (value.Delay is { } delay)
        {
            members.Number("Delay", delay);
        }
    }
}
