using System.Buffers.Binary;

namespace Ktd.Functional;

/// <summary>A list of feature vectors. Each is its offset, and then its values and any indices, unless they repeat the last.</summary>
internal static class StoredFeaturesCodec
{
    public static void Write(BinaryWriter writer, ReadOnlySpan<StoredFeatures> vectors)
    {
        writer.Write(vectors.Length);
        for (var i = 0; i < vectors.Length; i++)
        {
            var (values, indices, offset) = vectors[i];
            var repeats = i > 0 && vectors[i - 1].HasEntriesOf(vectors[i].Vector);
            writer.Write(offset);
            writer.Write(repeats);
            if (!repeats)
            {
                writer.Write(values.Length);
                KalmanStateCodec.WriteNumbers(writer, values);
                writer.Write(indices.Length > 0);
                Array.ForEach(indices, writer.Write);
            }
        }
    }

    public static StoredFeatures[] Read(SnapshotReader reader, int dimension)
    {
        var count = UpTo(int.MaxValue, reader);
        reader.Expect((long)count * (sizeof(int) + 1));
        var vectors = new StoredFeatures[count];
        for (int i = 0, extent = 0; i < count; i++)
        {
            var offset = UpTo(dimension, reader);
            if (reader.Flag())
            {
                var repeated = i > 0 ? vectors[i - 1] : throw SnapshotReader.Malformed("its first feature vector repeats another");
                vectors[i] = repeated with { Offset = offset };
            }
            else
            {
                var length = UpTo(int.MaxValue, reader);
                var values = reader.Numbers(length, length);
                var indices = reader.Flag() ? Array.ConvertAll(values, _ => UpTo(dimension, reader)) : [];
                vectors[i] = new(values, indices, offset);
                extent = indices.Length > 0 ? indices.Max() + 1 : length;
            }

            if (extent > dimension - offset)
            {
                throw OutOfRange();
            }
        }

        return vectors;
    }

    private static int UpTo(int most, SnapshotReader reader)
    {
        var value = BinaryPrimitives.ReadInt32LittleEndian(reader.Take(sizeof(int)));
        return value >= 0 && value <= most ? value : throw OutOfRange();
    }

    private static KtdException OutOfRange() => SnapshotReader.Malformed("a feature is out of range");
}
