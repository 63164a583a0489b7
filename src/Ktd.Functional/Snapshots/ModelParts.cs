using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>The lists, texts, options and bases of a fitted model's snapshot.</summary>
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
    public static void WriteText(BinaryWriter writer, string text) => WriteList(writer, text.ToCharArray(), unit => writer.Write((ushort)unit));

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
        Array.ForEach(observation.TextCells, text => WriteText(writer, text));
    }

    public static Observation ReadObservation(SnapshotReader reader, Schema schema) =>
        Observation.Of(reader.Numbers(schema.NumberNames.Count, schema.NumberNames.Count), [.. schema.TextNames.All.Select(_ => ReadText(reader))]);

    public static void WriteOptions(BinaryWriter writer, FitOptions options)
    {
        var (spread, alpha, beta, kappa) = options.Transform!.Parts;
        writer.Write((long)options.Algorithm);
        WriteText(writer, options.Features.ToString());
        writer.Write((long)options.MinCount!.Value);
        writer.Write(options.Seed);
        KalmanStateCodec.WriteNumbers(writer, [options.Discount, options.PriorMean!.Value, spread ?? 0, alpha, beta, kappa]);
        foreach (var setting in (double?[])[options.PriorVariance, options.NoiseVariance, options.Lambda, options.Eta, options.ProcessNoise, options.LearningRate])
        {
            writer.Write(setting is not null);
            writer.Write(setting ?? 0);
        }
    }

    public static FitOptions ReadOptions(SnapshotReader reader)
    {
        double? Optional() => (reader.Flag(), reader.Number()) is (true, var number) ? number : null;
        var options = new FitOptions
        {
            Algorithm = ReadCase<Algorithm>(reader),
            Features = FeatureSpec.Parse(ReadText(reader)),
            MinCount = (int)Math.Min(reader.Count(), int.MaxValue),
            Seed = BinaryPrimitives.ReadInt64LittleEndian(reader.Take(sizeof(long))),
            Discount = reader.Number(),
            PriorMean = reader.Number(),
            Transform = reader.Numbers(4, 4) is var parts && parts[0] > 0
                ? UnscentedTransform.WithSpread(parts[0])
                : UnscentedTransform.Scaled(parts[1], parts[2], parts[3]),
            PriorVariance = Optional(),
            NoiseVariance = Optional(),
            Lambda = Optional(),
            Eta = Optional(),
            ProcessNoise = Optional(),
            LearningRate = Optional(),
        };
        options.ThrowIfInvalid();
        Expect(options.Algorithm != Algorithm.Auto, "it names no algorithm");
        return options;
    }

    public static void WriteBasis(BinaryWriter writer, Basis basis) => BasisCodec.Write(writer, basis);

    public static Basis ReadBasis(SnapshotReader reader, Schema schema) => BasisCodec.Read(reader, schema);
}
