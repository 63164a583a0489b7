using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ktd.Functional;

/// <summary>Rows as bytes, for the length of one sort. Texts that recur are kept in memory, and written as their numbers.</summary>
internal sealed class RowCodec
{
    private const int MostTexts = 100_000;
    private const int NoText = -1;
    private const int SpelledOut = -2;

    private readonly Dictionary<string, int> numbers = [];
    private readonly List<string> texts = [];

    public static RowPlace PlaceOf(ReadOnlySpan<byte> row) => MemoryMarshal.Read<Header>(row).Place;

    public void Write(in LogRow row, ArrayBufferWriter<byte> bytes)
    {
        Put(bytes, new Header(row.Place, row.Time, row.Reward, row.Weight ?? double.NaN, row.Count, row.Gaps, row.Kind, (byte)row.Flag));
        Spell(bytes, row.Episode);
        PutText(bytes, row.HasAction ? row.Action : null);
        PutText(bytes, row.HasNextAction ? row.NextAction : null);
        PutState(bytes, row.State);
        PutState(bytes, row.NextState);
    }

    /// <summary>Takes one row off the front of the bytes. It shares the name of the episode before, if that is its own.</summary>
    public LogRow Read(ref ReadOnlyMemory<byte> rows, string? episode)
    {
        var bytes = rows.Span;
        var header = Take<Header>(ref bytes);
        var name = TakeSpelled(ref bytes, episode);
        var action = TakeText(ref bytes);
        var nextAction = TakeText(ref bytes);
        var row = new LogRow
        {
            Kind = header.Kind,
            Flag = (Ending)header.Flag,
            Place = header.Place,
            Time = header.Time,
            Reward = header.Reward,
            Weight = double.IsNaN(header.Weight) ? null : header.Weight,
            Count = header.Count,
            Gaps = header.Gaps,
            Episode = name,
            Action = action ?? ActionNames.None,
            HasAction = action is not null,
            NextAction = nextAction ?? ActionNames.None,
            HasNextAction = nextAction is not null,
            State = TakeState(ref bytes),
            NextState = TakeState(ref bytes),
        };
        rows = rows[^bytes.Length..];
        return row;
    }

    private static void Put<T>(ArrayBufferWriter<byte> bytes, T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(bytes.GetSpan(Unsafe.SizeOf<T>()), in value);
        bytes.Advance(Unsafe.SizeOf<T>());
    }

    private static T Take<T>(ref ReadOnlySpan<byte> bytes)
        where T : unmanaged => MemoryMarshal.Read<T>(Take(ref bytes, Unsafe.SizeOf<T>()));

    private static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, int count)
    {
        var taken = bytes[..count];
        bytes = bytes[count..];
        return taken;
    }

    private static void Spell(ArrayBufferWriter<byte> bytes, string? text)
    {
        Put(bytes, text?.Length ?? NoText);
        bytes.Write(MemoryMarshal.AsBytes(text.AsSpan()));
    }

    private static string? TakeSpelled(ref ReadOnlySpan<byte> bytes, string? likely)
    {
        var length = Take<int>(ref bytes);
        if (length == NoText)
        {
            return null;
        }

        var letters = MemoryMarshal.Cast<byte, char>(Take(ref bytes, length * sizeof(char)));
        return likely is not null && letters.SequenceEqual(likely) ? likely : new string(letters);
    }

    private void PutText(ArrayBufferWriter<byte> bytes, string? text)
    {
        var number = text is null ? NoText : NumberOf(text);
        Put(bytes, number);
        if (number == SpelledOut)
        {
            Spell(bytes, text);
        }
    }

    private int NumberOf(string text)
    {
        if (numbers.TryGetValue(text, out var number))
        {
            return number;
        }

        if (texts.Count == MostTexts)
        {
            return SpelledOut;
        }

        texts.Add(text);
        return numbers[text] = texts.Count - 1;
    }

    private string? TakeText(ref ReadOnlySpan<byte> bytes) => Take<int>(ref bytes) switch
    {
        NoText => null,
        SpelledOut => TakeSpelled(ref bytes, null),
        var number => texts[number],
    };

    private void PutState(ArrayBufferWriter<byte> bytes, Observation state)
    {
        Put(bytes, (ushort)state.NumberCells.Length);
        Put(bytes, (ushort)state.TextCells.Length);
        bytes.Write(MemoryMarshal.AsBytes(state.NumberCells.AsSpan()));
        foreach (var text in state.TextCells)
        {
            PutText(bytes, text);
        }
    }

    private Observation TakeState(ref ReadOnlySpan<byte> bytes)
    {
        var values = Take<ushort>(ref bytes) is > 0 and var valueCount ? new double[valueCount] : [];
        var names = Take<ushort>(ref bytes) is > 0 and var nameCount ? new string[nameCount] : [];
        Take(ref bytes, values.Length * sizeof(double)).CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        for (var i = 0; i < names.Length; i++)
        {
            // A missing name is null.
            names[i] = TakeText(ref bytes)!;
        }

        return new(ImmutableCollectionsMarshal.AsImmutableArray(values), ImmutableCollectionsMarshal.AsImmutableArray(names));
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private readonly record struct Header(
        RowPlace Place, double Time, double Reward, double Weight, int Count, int Gaps, RowKind Kind, byte Flag);
}
