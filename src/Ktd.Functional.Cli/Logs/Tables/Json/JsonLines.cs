namespace Ktd.Functional.Cli;

/// <summary>A record on each line.</summary>
internal sealed class JsonLines(TextSource source, long skippedLines) : JsonRecords
{
    private readonly DelimitedRows lines = DelimitedRows.Lines(source, skippedLines);

    public override ReadOnlySpan<char> Text => Cell.Trim(lines.WholeLine) is not Cell.CodeFence and var line ? line : [];

    public override bool Read()
    {
        var isRead = lines.Read();
        Line = lines.Line;
        return isRead;
    }

    public override void Dispose() => lines.Dispose();
}
