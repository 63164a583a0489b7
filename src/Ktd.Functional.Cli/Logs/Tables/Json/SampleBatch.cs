using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Ktd.Functional.Cli;

/// <summary>A line of RLlib's output, in which each key holds a list with an item for each step.</summary>
internal static class SampleBatch
{
    private static readonly JsonDocumentOptions Options = new() { MaxDepth = Limits.Nesting };

    public static bool IsBatch(ReadOnlySpan<char> line)
    {
        try
        {
            using var document = JsonDocument.Parse(line.ToString(), Options);
            var root = document.RootElement;
            var steps = Member(root, "rewards") is { ValueKind: JsonValueKind.Array } rewards ? rewards.GetArrayLength() : -1;

            // A row of its own may hold a reward of shape (1,), so a list of one proves nothing.
            var isTagged = Member(root, "type") is { ValueKind: JsonValueKind.String } type && type.ValueEquals("SampleBatch");
            var hasEpisodes = Member(root, "eps_id") is { ValueKind: JsonValueKind.Array };
            var hasNextStates = (Member(root, "new_obs") ?? Member(root, "next_obs")) is not null;
            return Member(root, "policy_batches") is not null || (steps >= 0 && (isTagged || hasEpisodes)) || (steps > 1 && hasNextStates);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    /// <summary>Adds each step as a JSON object of its own. Returns what is wrong, or null.</summary>
    public static string? Split(ReadOnlySpan<char> line, Queue<string> steps)
    {
        try
        {
            using var document = JsonDocument.Parse(line.ToString(), Options);
            var batch = OnlyPolicy(document.RootElement);
            if (Member(batch, "rewards") is not { ValueKind: JsonValueKind.Array } rewards)
            {
                return "the first line is a batch of steps, but this one has no list of rewards.";
            }

            Array.ForEach(Transpose(batch, rewards.GetArrayLength()), steps.Enqueue);
            return null;
        }
        catch (JsonException failure)
        {
            return $"not one whole JSON object; it goes wrong at byte {failure.BytePositionInLine + 1}.";
        }
        catch (InvalidDataException failure)
        {
            return failure.Message;
        }
    }

    private static JsonElement? Member(JsonElement parent, string key)
    {
        if (parent.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        return parent.EnumerateObject().Where(member => Key(member) == key).Select(member => (JsonElement?)member.Value).FirstOrDefault();
    }

    // As written, with its escapes, so that it can be written again.
    private static string Key(JsonProperty member) => Encoding.UTF8.GetString(JsonMarshal.GetRawUtf8PropertyName(member));

    private static JsonElement OnlyPolicy(JsonElement line)
    {
        if (Member(line, "policy_batches") is not { ValueKind: JsonValueKind.Object } policies)
        {
            return line;
        }

        return policies.EnumerateObject().ToList() is [var only]
            ? only.Value
            : throw new InvalidDataException(
                "the batch is not of one policy, and policies have different values. Pick one with: jq -c '.policy_batches.NAME'");
    }

    private static string[] Transpose(JsonElement batch, int count)
    {
        var steps = Enumerable.Range(0, count).Select(_ => new StringBuilder("{")).ToArray();
        foreach (var member in batch.EnumerateObject())
        {
            var key = Key(member);
            if (IsAboutTheBatch(key))
            {
                continue;
            }

            var items = Items(key, member.Value, count);
            if (items.Length != count)
            {
                throw new InvalidDataException($"the batch has {count:N0} rewards, but {SafeText.Quote(key)} has {items.Length:N0} items.");
            }

            foreach (var (step, item) in steps.Zip(items))
            {
                step.Append(step.Length > 1 ? ",\"" : "\"").Append(key).Append("\":").Append(item);
            }
        }

        return Array.ConvertAll(steps, step => step.Append('}').ToString());
    }

    // A recurrent network's memory has an item for each sequence, and is no state of the process.
    private static bool IsAboutTheBatch(string key) =>
        key is "type" or "seq_lens" || key.StartsWith("state_in", StringComparison.Ordinal)
        || key.StartsWith("state_out", StringComparison.Ordinal);

    private static string[] Items(string key, JsonElement value, int count) => value.ValueKind switch
    {
        JsonValueKind.Array => [.. value.EnumerateArray().Select(item => item.GetRawText())],
        JsonValueKind.Object => Transpose(value, count),
        JsonValueKind.String when PackedArray.IsPacked(value.GetRawText()) => PackedArray.Items(key, value, count),
        _ => [.. Enumerable.Repeat(value.GetRawText(), count)],
    };
}
