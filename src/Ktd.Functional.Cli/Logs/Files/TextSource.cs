using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>A log as text. A byte-order mark decides the encoding, then the user; otherwise it is UTF-8, with stray bytes as Windows-1252.</summary>
internal sealed class TextSource
{
    // As characters this stays off the large-object heap, which matters where there are thousands of shards.
    private const int BufferLength = 1 << 15;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    private readonly Encoding encoding;

    public TextSource(LogSource source, Encoding? stated)
    {
        Source = source;
        var head = source.Head();
        encoding = stated ?? Wide(head) ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback(this));
        if (Foreign(head) is { } format)
        {
            throw new DataException($"{source.Name} is {format}. A log is CSV, TSV, aligned text, JSON Lines or Parquet, plain or in gzip.");
        }
    }

    public LogSource Source { get; }

    /// <summary>Whether some bytes so far were not UTF-8.</summary>
    public bool Guessed { get; private set; }

    /// <summary>The encoding that a name or a code page's number stands for.</summary>
    public static Encoding? Named(string name)
    {
        var legacy = CodePagesEncodingProvider.Instance;
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page)
                ? legacy.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : legacy.GetEncoding(name) ?? Encoding.GetEncoding(name.ToLowerInvariant() switch { "utf8" => "utf-8", "latin-1" => "latin1", _ => name });
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    public TextReader Open() => new StreamReader(Source.Read(), encoding, detectEncodingFromByteOrderMarks: true, BufferLength);

    public string Start()
    {
        using var reader = Open();
        var start = new char[BufferLength];
        return new string(start, 0, Source.Unpacking(() => reader.ReadBlock(start)));
    }

    // UTF-16 with no mark: digits and delimiters leave every other byte zero.
    private static Encoding? Wide(byte[] head)
    {
        var zeros = new int[2];
        for (var i = 0; i < head.Length; i++)
        {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
        }

        return zeros[1] > head.Length / 4 && zeros[0] < zeros[1] / 4 ? Encoding.Unicode
            : zeros[0] > head.Length / 4 && zeros[1] < zeros[0] / 4 ? Encoding.BigEndianUnicode
            : null;
    }

    private string? Foreign(byte[] head) => head switch
    {
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => null,
        [0x50, 0x4B, 3, 4, ..] => "a zip archive or an Excel workbook",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
        [0x28, 0xB5, 0x2F, 0xFD, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "compressed with zstd, xz or bzip2",
        _ when encoding is not (UnicodeEncoding or UTF32Encoding) && head.Count(b => b < 9) > 4 + (head.Length / 32) => "not text",
        _ => null,
    };

    private sealed class WesternFallback(TextSource owner) : DecoderFallback
    {
        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(owner);

        private sealed class Buffer(TextSource owner) : DecoderFallbackBuffer
        {
            private string letters = "";
            private int next;

            public override int Remaining => letters.Length - next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (letters, next, owner.Guessed) = (Western.GetString(bytesUnknown), 0, true);
                return true;
            }

            public override char GetNextChar() => next < letters.Length ? letters[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
