using System.Text.Json;

namespace Ktd.Functional;

/// <summary>The members of a setting's JSON object, in any case and order. Every fault becomes a <see cref="JsonException"/>.</summary>
internal sealed class JsonFields
{
    private readonly Dictionary<string, JsonElement> unread = new(StringComparer.OrdinalIgnoreCase);

    private JsonFields(JsonElement setting)
    {
        foreach (var member in setting.EnumerateObject())
        {
            if (!unread.TryAdd(member.Name, member.Value))
            {
                throw Fail.Setting($"'{member.Name}' is given twice.");
            }
        }
    }

    public static T Read<T>(ref Utf8JsonReader reader, Func<JsonFields, T> build)
    {
        var setting = JsonElement.ParseValue(ref reader);
        try
        {
            var fields = new JsonFields(setting);
            var built = build(fields);

            // A misspelt member would otherwise leave its default in place.
            return fields.unread.Count == 0 ? built : throw Fail.Setting($"'{fields.unread.Keys.First()}' does not belong in it.");
        }
        catch (Exception failure) when (failure is KtdException or InvalidOperationException or FormatException)
        {
            throw new JsonException($"The JSON is no {typeof(T).Name}: {failure.Message}", failure);
        }
    }

    public static double[] Numbers(JsonElement list) => [.. list.EnumerateArray().Select(number => number.GetDouble())];

    public static double[,] Square(JsonElement rows)
    {
        double[][] entries = [.. rows.EnumerateArray().Select(Numbers)];
        Array.ForEach(entries, row => Require.Length(row.Length, entries.Length, "matrix's row"));
        var square = new double[entries.Length, entries.Length];
        for (var row = 0; row < entries.Length; row++)
        {
            for (var column = 0; column < entries.Length; column++)
            {
                square[row, column] = entries[row][column];
            }
        }

        return square;
    }

    public JsonElement? Optional(string name) => unread.Remove(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public JsonElement Required(string name) => Optional(name) ?? throw Fail.Setting($"'{name}' is missing.");

    public double Number(string name) => Required(name).GetDouble();
}
