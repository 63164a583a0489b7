namespace Ktd.Functional.Cli;

/// <summary>Cells between runs of spaces or tabs. Quotes and square brackets hold a cell together.</summary>
internal sealed class AlignedRows(TextSource source, long skippedLines) : RowReader
{
    private readonly DelimitedRows lines = DelimitedRows.Lines(source, skippedLines);
    private readonly List<Range> cells = [];

    public override bool SplitsAtSpaces => true;

    public override ReadOnlySpan<char> this[int column] => DelimitedRows.Unquote(lines.WholeLine[cells[column]]);

    public override bool Read()
    {
        if (!lines.Read())
        {
            return false;
        }

        cells.Clear();
        var line = lines.WholeLine;
        for (var start = 0; start < line.Length && cells.Count <= Limits.Columns; start++)
        {
            if (!char.IsWhiteSpace(line[start]))
            {
                var end = EndOfCell(line, start);
                cells.Add(start..end);
                start = end;
            }
        }

        Line = lines.Line;
        Width = cells.Count;
        return true;
    }

    public override void Dispose() => lines.Dispose();

    // A no-break space between digits groups thousands.
    private static bool IsGap(ReadOnlySpan<char> line, int at) =>
        line[at] is ' ' or '\t' || (line[at] == '\u00A0' && line[(at - 1)..] is not [>= '0' and <= '9', _, >= '0' and <= '9', ..]);

    private static int EndOfCell(ReadOnlySpan<char> line, int start)
    {
        var (end, quotes, depth) = (start, 0, 0);
        for (; end < line.Length && (!IsGap(line, end) || quotes % 2 == 1 || depth > 0); end++)
        {
            quotes += line[start] == '"' && line[end] == '"' ? 1 : 0;
            depth += (line[start], line[end]) switch { ('[', '[') => 1, ('[', ']') => -1, _ => 0 };
        }

        return end;
    }
}
