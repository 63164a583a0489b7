using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ktd.Functional;

/// <summary>Process noise as JSON: <c>Eta</c>, and <c>Additive</c> as a number, a list or a matrix. Either may be left out.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ProcessNoiseJsonConverter : JsonConverter<ProcessNoise>
{
    /// <inheritdoc/>
    public override ProcessNoise Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        JsonFields.Read(ref reader, fields => Additive(fields.Optional("Additive")).WithEta(fields.Optional("Eta")?.GetDouble() ?? 0));

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, ProcessNoise value, JsonSerializerOptions options)
    {
        using var members = new JsonMembers(writer, options);
        members.Number("Eta", value.Eta);
        if (value.Matrix is { } matrix)
        {
            members.Square("Additive", matrix.Size, (row, column) => matrix[Math.Max(row, column), Math.Min(row, column)]);
        }
        else if (value.Variances is { } variances)
        {
            members.Numbers("Additive", variances);
        }
        else
        {
            members.Number("Additive", value.Scalar);
        }
    }

    private static ProcessNoise Additive(JsonElement? additive) => additive switch
    {
        null => ProcessNoise.None,
        { ValueKind: JsonValueKind.Number } number => ProcessNoise.Additive(number.GetDouble()),
        { } rows when rows.GetArrayLength() > 0 && rows[0].ValueKind == JsonValueKind.Array =>
            ProcessNoise.Additive(JsonFields.Square(rows)),
        { } list => ProcessNoise.Additive(JsonFields.Numbers(list)),
    };
}
