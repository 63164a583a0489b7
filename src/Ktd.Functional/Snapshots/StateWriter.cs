namespace Ktd.Functional;

internal sealed class StateWriter(BinaryWriter writer, ValueCodec values) : IStateWriter
{
    private static readonly Comparer<byte[]> ByBytes = Comparer<byte[]>.Create((left, right) => left.AsSpan().SequenceCompareTo(right));

    public void Count(long count) => writer.Write(count);

    public void Numbers(ReadOnlySpan<double> numbers)
    {
        foreach (var number in numbers)
        {
            writer.Write(number);
        }
    }

    public void Optional(double? number)
    {
        writer.Write(number is not null);
        if (number is { } given)
        {
            writer.Write(given);
        }
    }

    public void Text(string? text)
    {
        writer.Write(text is not null);
        if (text is not null)
        {
            writer.Write((long)text.Length);
            foreach (var unit in text)
            {
                writer.Write((ushort)unit);
            }
        }
    }

    public void Value<T>(T value) => Block(values.Encode(value));

    public void Entries<TKey, TValue>(IEnumerable<KeyValuePair<TKey, TValue>> entries, Action<TValue> write)
    {
        var sorted = entries.Select(entry => (Key: values.EncodeKey(entry.Key), entry.Value)).OrderBy(entry => entry.Key, ByBytes).ToList();
        Count(sorted.Count);
        foreach (var (key, value) in sorted)
        {
            Block(key);
            write(value);
        }
    }

    private void Block(byte[] bytes)
    {
        Count(bytes.Length);
        writer.Write(bytes);
    }
}
