namespace Ktd.Functional.Cli;

/// <summary>The first rows as one delimiter splits them, or as one sheet holds them: how much they look like a table, and which.</summary>
internal sealed class LayoutTrial
{
    private const int RowsTried = 200;
    private readonly string file;
    private readonly LogFormat format;
    private readonly HeaderHints hints;
    private readonly bool isAligned;
    private readonly List<(long Line, string[] Cells)> rows = [];
    private readonly int usualWidth;
    private readonly int top;

    /// <param name="open">Opens the rows that follow a number of lines.</param>
    public LayoutTrial(string file, Func<long, RowReader> open, LogFormat format, HeaderHints hints)
    {
        this.file = file;
        this.format = format;
        this.hints = hints;
        try
        {
            using var reader = open(format.SkipLines ?? 0);
            isAligned = reader.SplitsAtSpaces;
            foreach (var row in reader.Sample(RowsTried))
            {
                rows.Add(row);
            }
        }
        catch (DataException failure)
        {
            // A wrong delimiter can make quotes look unclosed. With the right one, reading meets the failure again.
            Failure = failure;
        }

        if (rows.Count > 0)
        {
            usualWidth = rows.CountBy(row => row.Cells.Length).MaxBy(width => (width.Value, width.Key)).Key;
            top = format.SkipLines is null ? FindTop() : 0;
            var share = (RowsThatFit() + 1.0) / (rows.Count - top);
            var splits = Top.Length > 1 && (share > 0.5 || (HasKnownName(Top) && usualWidth > 1));
            Rank = (hints.Score(Top), splits, share);
        }
    }

    public DataException? Failure { get; }

    public bool IsEmpty => rows.Count == 0;

    /// <summary>Greater is better: known names first, then having several columns, then the share of rows that fit the top one.</summary>
    public ((int Expected, int Conventional) Names, bool Splits, double Share) Rank { get; }

    private string[] Top => Uncommented(rows[top].Cells);

    private IEnumerable<string[]> Below => rows.Skip(top + 1).Select(row => row.Cells);

    public Layout ToLayout()
    {
        if (IsEmpty)
        {
            throw new DataException($"{file} is empty.");
        }

        Limits.CheckColumns(file, Top.Length);
        var hasHeader = format.HasHeader ?? IsHeader();
        var headings = hasHeader ? Top : Array.ConvertAll(rows[top].Cells, _ => "");
        var hasRowNumbers = hasHeader && HasRowNumbers(headings);
        headings = hasRowNumbers ? ["", .. headings] : headings;
        var width = headings.Length;
        while (width > 1 && headings[width - 1] == "" && IsEmptyColumn(width - 1))
        {
            width--;
        }

        return new Layout(headings[..width], hasHeader, top, rows[top].Line, hasRowNumbers);
    }

    private static bool IsNumeric(string cell) => Number.IsNumber(cell) || Money.IsMoney(cell);

    private static int Filled(string[] cells) => cells.Count(cell => cell != "");

    private bool IsEmptyColumn(int column) => rows.Skip(top).All(row => row.Cells.ElementAtOrDefault(column) is null or "");

    private bool HasKnownName(string[] cells) => hints.Score(cells) != (0, 0);

    // R's write.table numbers the rows, and puts no heading above the numbers.
    private bool HasRowNumbers(string[] header) =>
        Below.All(cells => cells.Length == header.Length + 1)
        && Below.Any(cells => cells[^1] != "")
        && Below.Skip(1).Any()
        && Below.Index().All(row => row.Item[0] == $"{row.Index + 1}");

    private int RowsThatFit() =>
        HasRowNumbers(Top) && Top.Length > 1
            ? Below.Count()
            : Below.Count(cells => cells.Length >= Top.Length && cells.Skip(Top.Length).All(cell => cell == ""));

    // NumPy writes its header as a comment.
    private string[] Uncommented(string[] cells) => cells switch
    {
        ["#", _, ..] when isAligned => cells[1..],
        [['#', ' ', .. var name], .. var rest] => [name.Trim(), .. rest],
        _ => cells,
    };

    /// <summary>The row that names the columns best; failing that, the first that is no title.</summary>
    private int FindTop()
    {
        var named = rows.Select(row => Uncommented(row.Cells)).Index().Where(row => NamesColumns(row.Item)).ToList();
        return named.Count > 0
            ? named.MaxBy(row => (hints.Score(row.Item), row.Item.Length == usualWidth)).Index
            : Math.Max(0, rows.FindIndex(row => !IsTitle(Uncommented(row.Cells))));
    }

    private bool NamesColumns(string[] cells) =>
        format.HasHeader != false && !hints.ArePositional
        && HasKnownName(cells) && !cells.Any(IsNumeric) && (IsFull(cells) || Filled(cells) > 1);

    private bool IsFull(string[] cells) => 2 * Filled(cells) > usualWidth || cells is ["", not ""];

    private bool IsTitle(string[] cells)
    {
        var spansTable = IsFull(cells) && usualWidth - cells.Length is 0 or 1;
        return !spansTable && 2 * cells.Count(IsNumeric) <= Filled(cells);
    }

    private bool IsHeader()
    {
        var cells = Top;
        if (!cells.Any(IsNumeric))
        {
            return hints.Score(cells).Expected > 0 || !hints.ArePositional;
        }

        // pandas numbers the columns that have no names.
        var isNumbered = cells.SkipWhile(cell => cell == "").Index().All(cell => cell.Item == $"{cell.Index}");
        if (isNumbered && cells[0] == "")
        {
            return true;
        }

        var hasWordOverNumbers = cells.Index().Any(cell => IsWordOverNumbers(cell.Item, cell.Index));
        if (hasWordOverNumbers ? !HasKnownName(cells) : isNumbered && cells.Length > 3)
        {
            throw new DataException(
                $"{file}, line {rows[top].Line}: this could be a header or a row of data. Say which with --header or --no-header.");
        }

        return hasWordOverNumbers;
    }

    private bool IsWordOverNumbers(string cell, int column) =>
        !IsNumeric(cell) && !Cell.IsMissing(cell) && Below.Any() && Below.All(row => column < row.Length && IsNumeric(row[column]));
}
