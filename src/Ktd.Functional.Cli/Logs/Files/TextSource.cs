using System.Text;

namespace Ktd.Functional.Cli;

/// <summary>
/// A log as text. A byte-order mark decides the encoding, then the user; otherwise it is UTF-8, with stray bytes as Windows-1252.
/// </summary>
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
        encoding = stated ?? UnmarkedUtf16(head) ?? LenientUtf8();
        if (OtherFormat(head) is { } format)
        {
            throw source.Unsupported(format);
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
            if (int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, out var page))
            {
                return legacy.GetEncoding(page) ?? Encoding.GetEncoding(page);
            }

            var standardName = name.ToLowerInvariant() switch { "utf8" => "utf-8", "latin-1" => "latin1", _ => name };
            return legacy.GetEncoding(name) ?? Encoding.GetEncoding(standardName);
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
        return new string(start, 0, reader.ReadBlock(start));
    }

    // Digits and delimiters leave every other byte zero.
    private static Encoding? UnmarkedUtf16(byte[] head)
    {
        var evenZeros = head.Where((value, at) => value == 0 && at % 2 == 0).Count();
        var oddZeros = head.Count(value => value == 0) - evenZeros;
        var (more, fewer) = (Math.Max(evenZeros, oddZeros), Math.Min(evenZeros, oddZeros));
        if (more <= head.Length / 4 || fewer >= more / 4)
        {
            return null;
        }

        return oddZeros > evenZeros ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private Encoding LenientUtf8() => Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new WesternFallback(this));

    private string? OtherFormat(byte[] head) => head switch
    {
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => null,
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "compressed with zstd",
        [0xFD, 0x37, 0x7A, 0x58, ..] => "compressed with xz",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "compressed with bzip2",
        _ when encoding is not (UnicodeEncoding or UTF32Encoding) && head.Count(value => value < 9) > 4 + (head.Length / 32) => "not text",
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
                letters = Western.GetString(bytesUnknown);
                next = 0;
                owner.Guessed = true;
                return true;
            }

            public override char GetNextChar() => next < letters.Length ? letters[next++] : '\0';

            public override bool MovePrevious() => next > 0 && next-- > 0;
        }
    }
}
