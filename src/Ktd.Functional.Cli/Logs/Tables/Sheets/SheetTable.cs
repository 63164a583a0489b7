namespace Ktd.Functional.Cli;

/// <summary>One sheet of an Excel workbook: the one that the user names, or else the only one that looks like a log.</summary>
internal sealed class SheetTable : Table
{
    private readonly Sheet sheet;
    private readonly Layout layout;
    private readonly bool wasChosen;
    private readonly int margin;

    private SheetTable(LogSource source, LogFormat format, Sheet sheet, Layout layout, bool wasChosen)
        : base(source, format, layout.Headings.Skip(sheet.Margin(layout.FirstLine)))
    {
        this.sheet = sheet;
        this.layout = layout;
        this.wasChosen = wasChosen;
        margin = sheet.Margin(layout.FirstLine);
    }

    public override bool HasHeader => layout.HasHeader;

    public override bool IsDelimited => true;

    public override IEnumerable<string> Assumptions
    {
        get
        {
            if (wasChosen)
            {
                yield return $"{File}: the sheet {SafeText.Quote(sheet.Name)} is read (--sheet names another).";
            }

            if (sheet.HasMergedRows)
            {
                yield return $"{File}: a cell that is merged over several rows counts in each of them.";
            }

            foreach (var assumption in layout.Assumptions(File))
            {
                yield return assumption;
            }
        }
    }

    /// <summary>Whether the file is a zip archive, as .xlsx is, or a compound document, as .xls is.</summary>
    public static bool Starts(ReadOnlySpan<byte> head) => head is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static Table Open(LogSource source, LogFormat format, HeaderHints hints)
    {
        var sheets = Workbook.Read(source, format.Sheet);
        Sheet? kept = null;
        try
        {
            var filled = sheets
                .Select(sheet => (Sheet: sheet, Trial: new LayoutTrial(source.Name, skipped => sheet.Rows(skipped, 0), format, hints)))
                .Where(one => !one.Trial.IsEmpty)
                .ToList();
            if (filled.Count == 0)
            {
                throw new DataException($"{source.Name} is empty.");
            }

            var bestNames = filled.Max(one => one.Trial.Rank.Names);
            var best = filled.FindAll(one => one.Trial.Rank.Names == bestNames);
            if (best is not [var (sheet, trial)])
            {
                var names = SafeText.List(best.Select(one => SafeText.Quote(one.Sheet.Name)));
                throw new DataException($"{source.Name}: the sheets {names} could each be meant. Name one with --sheet.");
            }

            var table = new SheetTable(source, format, sheet, trial.ToLayout(), wasChosen: filled.Count > 1);
            kept = sheet;
            return table;
        }
        finally
        {
            sheets.FindAll(sheet => sheet != kept).ForEach(sheet => sheet.Dispose());
        }
    }

    public override RowReader Rows() => layout.Rows(skipped => sheet.Rows(skipped, margin));

    public override string Place(long line) => $"{File}, sheet {SafeText.Quote(sheet.Name)}, row {line}";

    public override string Place(long line, int column) =>
        $"{Place(line)}, column {Letters(margin + column)} ({SafeText.Shorten(Names[column])})";

    public override void Dispose()
    {
        sheet.Dispose();
        base.Dispose();
    }

    private static string Letters(int column) => (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));
}
