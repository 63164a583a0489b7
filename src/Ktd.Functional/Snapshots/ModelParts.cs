using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>The lists, texts and states in a fitted model's snapshot.</summary>
internal static class ModelParts
{
    public static void Expect(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw SnapshotReader.Malformed(otherwise);
        }
    }

    public static void WriteList<TItem>(BinaryWriter writer, IReadOnlyCollection<TItem> items, Action<TItem> write)
    {
        writer.Write((long)items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    /// <summary>Grows as it reads, so that a small file cannot claim a large size.</summary>
    public static TItem[] ReadList<TItem>(SnapshotReader reader, Func<TItem> read)
    {
        var items = new List<TItem>();
        for (var count = reader.Count(); items.Count < count;)
        {
            items.Add(read());
        }

        return [.. items];
    }

    /// <summary>UTF-16 units, since they keep any text as it is, even a broken one.</summary>
    public static void WriteText(BinaryWriter writer, string text) =>
        WriteList(writer, text.ToCharArray(), unit => writer.Write((ushort)unit));

    public static void WriteTexts(BinaryWriter writer, params string[] texts) => Array.ForEach(texts, text => WriteText(writer, text));

    public static string ReadText(SnapshotReader reader) =>
        new(ReadList(reader, () => (char)BinaryPrimitives.ReadUInt16LittleEndian(reader.Take(sizeof(ushort)))));

    public static TEnum ReadCase<TEnum>(SnapshotReader reader)
        where TEnum : struct, Enum =>
        reader.Count() is <= int.MaxValue and var number && (TEnum)(object)(int)number is var value && Enum.IsDefined(value)
            ? value
            : throw SnapshotReader.Malformed($"its {typeof(TEnum).Name} is unknown");

    public static void WriteObservation(BinaryWriter writer, Observation observation)
    {
        KalmanStateCodec.WriteNumbers(writer, observation.NumberCells);
        WriteTexts(writer, observation.TextCells);
    }

    public static Observation ReadObservation(SnapshotReader reader, Schema schema)
    {
        var numbers = reader.Numbers(schema.NumberNames.Count, schema.NumberNames.Count);
        return Observation.Of(numbers, [.. schema.TextNames.All.Select(_ => ReadText(reader))]);
    }
}
