namespace Ktd.Functional;

/// <summary>
/// A text or a state as the key of a large dictionary. A short one is spelled out in the key itself, so that finding it does not
/// follow references across memory, which is most of the time that a lookup among a million takes.
/// </summary>
internal readonly struct LookupKey<TValue> : IEquatable<LookupKey<TValue>>
    where TValue : notnull
{
    private const int EndOfText = 0xFF;
    private const int StartOfNumber = 0xFE;

    /// <summary>The high word of every key that is too long to spell. Its low word is a hash code.</summary>
    private const ulong Long = ulong.MaxValue;

    private readonly ulong high;
    private readonly ulong low;

    public LookupKey(TValue value)
    {
        Value = value;
        var spelling = default(Spelling);
        var isShort = value switch
        {
            string text => spelling.TryAdd(text),
            Observation state => spelling.TryAdd(state),
            _ => false,
        };
        high = isShort ? spelling.High : Long;
        low = isShort ? spelling.Low : (uint)value.GetHashCode();
    }

    public TValue Value { get; }

    public bool Equals(LookupKey<TValue> other) =>
        low == other.low && high == other.high && (high != Long || EqualityComparer<TValue>.Default.Equals(Value, other.Value));

    public override bool Equals(object? obj) => obj is LookupKey<TValue> other && Equals(other);

    public override int GetHashCode() => HashCode.Combine((int)low, (int)(low >> 32), high);

    /// <summary>Up to 15 bytes, the first of which is never zero.</summary>
    private struct Spelling
    {
        private int length;

        public ulong High { get; private set; }

        public ulong Low { get; private set; }

        public bool TryAdd(Observation state)
        {
            foreach (var text in state.TextCells)
            {
                if (!TryAdd(text))
                {
                    return false;
                }
            }

            foreach (var number in state.NumberCells)
            {
                if (number != (int)number || !TryShift(((ulong)StartOfNumber << 32) | (uint)(int)number, bytes: 5))
                {
                    return false;
                }
            }

            return true;
        }

        public bool TryAdd(string? text)
        {
            foreach (var letter in text.AsSpan())
            {
                if (letter is '\0' or >= (char)StartOfNumber || !TryShift(letter, bytes: 1))
                {
                    return false;
                }
            }

            return text is not null && TryShift(EndOfText, bytes: 1);
        }

        private bool TryShift(ulong bits, int bytes)
        {
            High = (High << (8 * bytes)) | (Low >> (64 - (8 * bytes)));
            Low = (Low << (8 * bytes)) | bits;
            length += bytes;
            return length <= 15;
        }
    }
}
