using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Ktd.Functional;

/// <summary>
/// The leaves of a checkpoint: one of the library's states as its snapshot, and any other value as JSON. JSON drops what it
/// cannot see without a word, so each such value is read back at once, and refused unless it is the same.
/// </summary>
internal sealed class ValueCodec(JsonSerializerOptions? json)
{
    private static readonly JsonSerializerOptions Standard = Complete(new());

    private readonly JsonSerializerOptions options = json is null ? Standard : Complete(new(json));

    public byte[] Encode<T>(T value) => Snapshot.Holds<T>() ? Snapshot.Seal(value) : ToJson(value, "state", SameContent.Holds);

    /// <summary>A key must come back equal by its own rule, or its state could not be found again.</summary>
    public byte[] EncodeKey<T>(T key) => ToJson(key, "key", EqualityComparer<T>.Default.Equals);

    public T Decode<T>(ReadOnlyMemory<byte> bytes)
    {
        if (Snapshot.Holds<T>())
        {
            return Snapshot.Open<T>(bytes);
        }

        try
        {
            return JsonSerializer.Deserialize(bytes.Span, TypeInfo<T>())!;
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            var message = $"The checkpoint holds a value that is no {typeof(T).Name}: {failure.Message}";
            throw new KtdException(ErrorKind.InvalidSnapshot, message, failure);
        }
    }

    private static JsonSerializerOptions Complete(JsonSerializerOptions options)
    {
        options.IncludeFields = true;
        options.NumberHandling |= JsonNumberHandling.AllowNamedFloatingPointLiterals;
        options.TypeInfoResolverChain.Add(PlainTypes.Default);
        options.Converters.Add(new SnapshotConverter<KalmanState>());
        options.Converters.Add(new SnapshotConverter<TdState>());
        options.Converters.Add(new SnapshotConverter<LstdState>());
        options.Converters.Add(new SnapshotConverter<LspiState>());
        options.Converters.Add(new SnapshotConverter<Summary>());
        options.Converters.Add(new SnapshotConverter<MemoryState>());
        AddReflection(options);
        options.MakeReadOnly();
        return options;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "Trimming turns the switch off, and removes the branch.")]
    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = "Native AOT turns the switch off, and removes the branch.")]
    private static void AddReflection(JsonSerializerOptions options)
    {
        if (JsonSerializer.IsReflectionEnabledByDefault)
        {
            options.TypeInfoResolverChain.Add(new DefaultJsonTypeInfoResolver());
        }
    }

    private byte[] ToJson<T>(T value, string role, Func<T, T, bool> isSame)
    {
        var problem = "it does not come back from JSON as it was";
        Exception? cause = null;
        try
        {
            var bytes = JsonSerializer.SerializeToUtf8Bytes(value, TypeInfo<T>());
            if (isSame(value, JsonSerializer.Deserialize(bytes, TypeInfo<T>())!))
            {
                return bytes;
            }
        }
        catch (Exception failure) when (Fail.MayBlameInput(failure))
        {
            problem = failure.Message.TrimEnd('.');
            cause = failure;
        }

        var message = $"A {role} of type {typeof(T).Name} cannot be saved: {problem}. Give its converter in CheckpointOptions.Json.";
        throw new KtdException(ErrorKind.InvalidSetting, message, cause);
    }

    private JsonTypeInfo<T> TypeInfo<T>() => (JsonTypeInfo<T>)options.GetTypeInfo(typeof(T));

    /// <summary>One of the library's states inside a value of the user's, as its snapshot in Base64.</summary>
    private sealed class SnapshotConverter<TState> : JsonConverter<TState>
    {
        public override TState Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            Snapshot.Open<TState>(reader.GetBytesFromBase64());

        public override void Write(Utf8JsonWriter writer, TState value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(Snapshot.Seal(value));
    }
}

/// <summary>The keys and states that need no reflection.</summary>
[JsonSerializable(typeof(string))]
[JsonSerializable(typeof(bool))]
[JsonSerializable(typeof(char))]
[JsonSerializable(typeof(int))]
[JsonSerializable(typeof(uint))]
[JsonSerializable(typeof(long))]
[JsonSerializable(typeof(ulong))]
[JsonSerializable(typeof(double))]
[JsonSerializable(typeof(double[]))]
[JsonSerializable(typeof(decimal))]
[JsonSerializable(typeof(Guid))]
[JsonSerializable(typeof(DateOnly))]
[JsonSerializable(typeof(DateTime))]
[JsonSerializable(typeof(DateTimeOffset))]
internal sealed partial class PlainTypes : JsonSerializerContext;
