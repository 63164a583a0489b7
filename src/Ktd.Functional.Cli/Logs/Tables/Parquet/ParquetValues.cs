using System.Buffers;
using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text.Unicode;
using ParquetSharp;
using TextBuffer = System.Buffers.ArrayBufferWriter<char>;

namespace Ktd.Functional.Cli;

/// <summary>What a stored value means.</summary>
/// <param name="Write">Spells it as a text file would.</param>
/// <param name="ToNumber">Null unless it is a number that needs no parsing.</param>
internal sealed record ParquetValue<T>(Action<T, TextBuffer> Write, Func<T, double>? ToNumber = null);

/// <summary>The meaning of each stored type under each logical type.</summary>
internal static class ParquetValues
{
    private const long NanosecondsInSecond = 1_000_000_000;
    private const long SecondsInDay = 86_400;
    private const int JulianDayOfEpoch = 2_440_588;

    private delegate void BytesWriter(ReadOnlySpan<byte> bytes, TextBuffer text);

    public static ParquetValue<bool> Boolean { get; } = new((flag, text) => text.Write(flag ? "True" : "False"), flag => flag ? 1 : 0);

    public static ParquetValue<double> Double { get; } = new((number, text) => Write(number, text), number => number);

    // It is read from its shortest digits, so that 0.1 is the same number as in a text file.
    public static ParquetValue<float> Single { get; } = new((number, text) => Write(number, text));

    /// <summary>As Spark and Impala write it: the nanoseconds of the day, and then the Julian day.</summary>
    public static ParquetValue<Int96> LegacyTimestamp { get; } = new((time, text) =>
    {
        var nanoseconds = ((long)time.B << 32) | (uint)time.A;
        var seconds = (((long)time.C - JulianDayOfEpoch) * SecondsInDay) + (nanoseconds / NanosecondsInSecond);
        WriteTime(seconds, nanoseconds % NanosecondsInSecond, text);
    });

    public static ParquetValue<T> Integer<T, TUnsigned>(LogicalType type)
        where T : IBinaryInteger<T>
        where TUnsigned : IBinaryInteger<TUnsigned> => type switch
        {
            IntLogicalType { IsSigned: false } => new(
                (value, text) => Write(TUnsigned.CreateTruncating(value), text),
                value => double.CreateChecked(TUnsigned.CreateTruncating(value))),
            DecimalLogicalType { Scale: var scale } => new((value, text) => WriteDecimal(BigInteger.CreateChecked(value), scale, text)),
            TimestampLogicalType { TimeUnit: var unit } => new((value, text) => WriteTimestamp(long.CreateChecked(value), unit, text)),

            // Saved models know a time of day by its count, and a date by its midnight.
            TimeLogicalType { TimeUnit: var unit } =>
                new((value, text) => WriteClock(long.CreateChecked(value), unit, text), double.CreateChecked),
            { Type: LogicalTypeEnum.Date } => new((value, text) => WriteTime(long.CreateChecked(value) * SecondsInDay, 0, text)),
            _ => new((value, text) => Write(value, text), double.CreateChecked),
        };

    public static ParquetValue<ByteArray> Bytes(LogicalType type)
    {
        var write = WriterOf(type);
        return new((bytes, text) => write(Span(bytes.Pointer, bytes.Length), text));
    }

    public static ParquetValue<FixedLenByteArray> Bytes(LogicalType type, int length)
    {
        var write = WriterOf(type);
        return new((bytes, text) => write(Span(bytes.Pointer, length), text));
    }

    private static unsafe ReadOnlySpan<byte> Span(nint start, int length) => new((void*)start, length);

    private static BytesWriter WriterOf(LogicalType type) => type switch
    {
        DecimalLogicalType { Scale: var scale } => (bytes, text) => WriteDecimal(new BigInteger(bytes, isBigEndian: true), scale, text),
        { Type: LogicalTypeEnum.Uuid } => (bytes, text) => Write(new Guid(bytes, bigEndian: true), text),
        { Type: LogicalTypeEnum.Float16 } => (bytes, text) => Write((double)BinaryPrimitives.ReadHalfLittleEndian(bytes), text),
        { Type: LogicalTypeEnum.String or LogicalTypeEnum.Enum or LogicalTypeEnum.Json } =>
            (bytes, text) => WriteBytes(bytes, Utf8.IsValid(bytes), text),
        _ => (bytes, text) => WriteBytes(bytes, Utf8.IsValid(bytes) && !bytes.ContainsAnyInRange((byte)0, (byte)0x1F), text),
    };

    // Bytes that are no text are spelled in hexadecimal, so that different identifiers stay different.
    private static void WriteBytes(ReadOnlySpan<byte> bytes, bool isText, TextBuffer text)
    {
        if (isText)
        {
            text.Advance(Terminal.Utf8.GetChars(bytes, text.GetSpan(bytes.Length)));
        }
        else
        {
            text.Write($"0x{Convert.ToHexStringLower(bytes)}");
        }
    }

    private static void Write<T>(T value, TextBuffer text, string? format = null)
        where T : ISpanFormattable
    {
        value.TryFormat(text.GetSpan(64), out var length, format, CultureInfo.InvariantCulture);
        text.Advance(length);
    }

    private static void WriteDecimal(BigInteger unscaled, int scale, TextBuffer text)
    {
        var digits = BigInteger.Abs(unscaled).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0').AsSpan();
        text.Write(unscaled.Sign < 0 ? "-" : "");
        text.Write(digits[..^scale]);
        text.Write(scale > 0 ? "." : "");
        text.Write(digits[^scale..]);
    }

    private static long UnitsInSecond(TimeUnit unit) =>
        unit switch { TimeUnit.Millis => 1000, TimeUnit.Micros => 1_000_000, _ => NanosecondsInSecond };

    private static void WriteTimestamp(long count, TimeUnit unit, TextBuffer text)
    {
        var units = UnitsInSecond(unit);
        var (seconds, rest) = Math.DivRem(count, units);
        WriteTime(rest < 0 ? seconds - 1 : seconds, (rest < 0 ? rest + units : rest) * (NanosecondsInSecond / units), text);
    }

    private static void WriteClock(long count, TimeUnit unit, TextBuffer text) =>
        Write(TimeSpan.FromSeconds((double)count / UnitsInSecond(unit)), text, "c");

    private static void WriteTime(long seconds, long nanoseconds, TextBuffer text)
    {
        if (ToDate(seconds) is not { } time)
        {
            text.Write($"second {seconds} from 1970");
            return;
        }

        // The sortable format is much faster than a custom one, but has a T where a space is wanted.
        var written = text.GetSpan(32);
        time.TryFormat(written, out var length, "s", CultureInfo.InvariantCulture);
        written[10] = ' ';
        if (nanoseconds > 0)
        {
            written[length++] = '.';
            nanoseconds.TryFormat(written[length..], out var digits, "D9", CultureInfo.InvariantCulture);
            length = written[..(length + digits)].TrimEnd('0').Length;
        }

        text.Advance(length);
    }

    /// <summary>Null outside the years 1 to 9999, where some writers keep their "infinity".</summary>
    private static DateTime? ToDate(long seconds) =>
        seconds is >= -62_135_596_800 and < 253_402_300_800 ? DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond) : null;
}
