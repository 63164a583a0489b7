using System.Buffers;

namespace Ktd.Functional.Cli;

/// <summary>The objects of one array, as pandas and web services write a table. The whole of it is never in memory.</summary>
internal sealed class JsonArrayItems(TextSource source, long skippedLines) : JsonRecords
{
    private readonly TextReader reader = source.Open();
    private readonly ArrayBufferWriter<char> item = new();
    private long line = 1;
    private bool isOpen;

    public override ReadOnlySpan<char> Text => item.WrittenSpan;

    public override bool Read()
    {
        while (line <= skippedLines && Next() >= 0)
        {
        }

        var mark = NextMark();
        var hasItem = mark == (isOpen ? ',' : '[');
        mark = hasItem ? NextMark() : mark;
        isOpen = true;
        if (mark == ']')
        {
            return NextMark() is < 0 or '`' ? false : throw Broken("goes on after its closing bracket");
        }

        if (!hasItem || mark != '{')
        {
            throw Broken(mark < 0 ? "is cut short" : "must hold only {...} objects, with commas between them");
        }

        ReadObject();
        return true;
    }

    public override void Dispose() => reader.Dispose();

    private void ReadObject()
    {
        Line = line;
        item.ResetWrittenCount();
        item.Write("{");
        var (inString, isEscaped) = (false, false);
        for (var depth = 1; depth > 0;)
        {
            var letter = Next();
            if (letter < 0 || item.WrittenCount > Limits.LineLength)
            {
                throw Broken(letter < 0 ? "is cut short" : $"has an object of more than {Limits.LineLength:N0} characters");
            }

            item.Write([(char)letter]);
            inString ^= letter == '"' && !isEscaped;
            isEscaped = letter == '\\' && !isEscaped;
            depth += (inString, letter) switch { (false, '{') => 1, (false, '}') => -1, _ => 0 };
        }
    }

    private int Next()
    {
        var letter = reader.Read();
        line += letter == '\n' || (letter == '\r' && reader.Peek() != '\n') ? 1 : 0;
        return letter;
    }

    private int NextMark()
    {
        int letter;
        while ((letter = Next()) >= 0 && char.IsWhiteSpace((char)letter))
        {
        }

        return letter;
    }

    // No one can tell how many rows lie beyond such a fault, so it is no bad row to skip.
    private DataException Broken(string fault) => new($"{source.Source.Name}, line {line}: the JSON array {fault}.");
}
