using System.Buffers.Binary;

namespace Ktd.Functional;

internal sealed class StateReader(SnapshotReader reader, ValueCodec values) : IStateReader
{
    public long Count() => reader.Count();

    public double[] Numbers(int count) => reader.Numbers(count, count);

    public double[] Statistics(int count)
    {
        reader.Expect((long)count * sizeof(double));
        var numbers = new double[count];
        for (var i = 0; i < count; i++)
        {
            numbers[i] = BinaryPrimitives.ReadDoubleLittleEndian(reader.Take(sizeof(double)));
        }

        return numbers;
    }

    public double? Optional() => reader.Flag() ? reader.Number() : null;

    public string? Text()
    {
        if (!reader.Flag())
        {
            return null;
        }

        var units = new char[Length(sizeof(char))];
        for (var i = 0; i < units.Length; i++)
        {
            units[i] = (char)BinaryPrimitives.ReadUInt16LittleEndian(reader.Take(sizeof(char)));
        }

        return new(units);
    }

    public T Value<T>() => values.Decode<T>(reader.TakeMemory(Length(1)));

    public IReadOnlyList<KeyValuePair<TKey, TValue>> Entries<TKey, TValue>(Func<TValue> read)
    {
        var count = Length(sizeof(long));
        var seen = new HashSet<Key<TKey>>();
        var entries = new List<KeyValuePair<TKey, TValue>>();
        for (var i = 0; i < count; i++)
        {
            var key = Value<TKey>();
            if (!Key<TKey>.IsValid(key) || !seen.Add(new(key)))
            {
                throw SnapshotReader.Malformed("a key is null or comes twice");
            }

            entries.Add(new(key, read()));
        }

        return entries;
    }

    /// <summary>A count of items that the remaining bytes can hold.</summary>
    private int Length(int bytesEach)
    {
        var length = Math.Min(reader.Count(), int.MaxValue);
        reader.Expect(length * bytesEach);
        return (int)length;
    }
}
