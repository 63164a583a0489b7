using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using K4os.Compression.LZ4.Streams;

namespace Ktd.Functional.Cli;

/// <summary>Observations as RLlib writes them by default: a NumPy array that is pickled, compressed with LZ4 and put in Base64.</summary>
internal static class PackedArray
{
    private const int MostBytes = 1 << 28;

    /// <summary>Whether a JSON string starts with the Base64 of an LZ4 frame's magic number.</summary>
    public static bool IsPacked(string json) => json.StartsWith("\"BCJNG", StringComparison.Ordinal);

    /// <summary>Each step's part of the array, as JSON.</summary>
    public static string[] Items(string key, JsonElement packed, int steps)
    {
        var array = Unpack(packed) is { } pickle ? NumPyPickle.Read(pickle) : null;
        var numbers = array is null ? null : Numbers(array);
        if (array is null || numbers is null || array.Rows != steps)
        {
            throw new InvalidDataException(
                $"{SafeText.Quote(key)} is compressed, and is not an array of numbers with a row for each step. " +
                "RLlib writes plain lists with output_compress_columns=[].");
        }

        return array.IsVector || numbers.Length == 0
            ? numbers
            : [.. numbers.Chunk(numbers.Length / steps).Select(row => $"[{string.Join(',', row)}]")];
    }

    private static byte[]? Unpack(JsonElement packed)
    {
        try
        {
            using var content = LZ4Stream.Decode(new MemoryStream(packed.GetBytesFromBase64()));
            using var pickle = new MemoryStream();
            var block = new byte[1 << 14];
            for (int count; pickle.Length <= MostBytes && (count = content.Read(block)) > 0;)
            {
                pickle.Write(block, 0, count);
            }

            return pickle.Length <= MostBytes ? pickle.ToArray() : null;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // The library has no one type for a damaged frame.
            return null;
        }
    }

    // Single precision is widened first, which gives the digits that RLlib writes when it does not compress.
    private static string[]? Numbers(NumPyPickle array) => array.Type switch
    {
        "f2" => Spell<Half>(array, value => (double)value),
        "f4" => Spell<float>(array, value => value),
        "f8" => Spell<double>(array, value => value),
        "i1" => Spell<sbyte>(array, value => value),
        "i2" => Spell<short>(array, value => value),
        "i4" => Spell<int>(array, value => value),
        "i8" => Spell<long>(array, value => value),
        "u1" or "b1" => Spell<byte>(array, value => value),
        "u2" => Spell<ushort>(array, value => value),
        "u4" => Spell<uint>(array, value => value),
        _ => null,
    };

    private static string[]? Spell<T>(NumPyPickle array, Func<T, double> widen)
        where T : unmanaged
    {
        var values = MemoryMarshal.Cast<byte, T>(array.Data.Span).ToArray();
        return values.Length == array.Count ? Array.ConvertAll(values, value => Spell(widen(value))) : null;
    }

    private static string Spell(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "\"NaN\"";
}
