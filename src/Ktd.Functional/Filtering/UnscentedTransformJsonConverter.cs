using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>A transform as JSON: <c>Spread</c>, or else <c>Alpha</c>, <c>Beta</c> and <c>Kappa</c>.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class UnscentedTransformJsonConverter : JsonConverter<UnscentedTransform>
{
    /// <inheritdoc/>
    public override UnscentedTransform Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, fields => fields.Optional("Spread") is { } spread
            ? UnscentedTransform.WithSpread(spread.GetDouble())
            : UnscentedTransform.Scaled(fields.Number("Alpha"), fields.Number("Beta"), fields.Number("Kappa")));

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, UnscentedTransform value, JsonSerializerOptions options)
    {
        using var members = new JsonMembers(writer, options);
        var (spread, alpha, beta, kappa) = value.Parts;
        if (spread is { } steady)
        {
            members.Number("Spread", steady);
            return;
        }

        members.Number("Alpha", alpha);
        members.Number("Beta", beta);
        members.Number("Kappa", kappa);
    }
}
