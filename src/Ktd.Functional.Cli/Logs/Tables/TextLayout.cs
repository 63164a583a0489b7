using System.Text.RegularExpressions;

namespace Ktd.Functional.Cli;

/// <summary>How a text table is laid out, found by trying each delimiter on its first rows.</summary>
/// <param name="Names">One for each column; empty where the file gives none.</param>
/// <param name="Titles">How many lines with text on them stand above the table.</param>
/// <param name="FirstLine">The line of the header, or of the first row if there is none.</param>
internal sealed partial record TextLayout(char Delimiter, bool Quoted, string[] Names, bool HasHeader, int Titles, long FirstLine)
{
    private const int RowsTried = 200;

    // On a tie the earlier wins: a file with semicolons or tabs may well hold commas too.
    private static readonly char[] Delimiters = ['\t', ';', ',', '|', ' '];

    /// <summary>Whether the rows have one more cell than the header: their number.</summary>
    public bool IsShifted { get; private init; }

    /// <param name="expected">Names of columns that the user or a model asks for.</param>
    public static TextLayout Find(TextSource source, LogFormat format, IReadOnlyCollection<string> expected)
    {
        var start = source.Start();

        // Where no cell starts with a quote, one inside a cell is only a letter, as in 5" disk.
        var quoted = !start.Contains('"') || OpeningQuote().IsMatch(start);
        var trials = (format.Delimiter is { } stated ? [stated] : Delimiters)
            .Select(delimiter => new Trial(source, delimiter, quoted, format, expected))
            .ToList();
        return trials.MaxBy(trial => trial.Rank)!.Layout(trials.Select(trial => trial.Failure).FirstOrDefault(failure => failure is not null));
    }

    /// <summary>The rows below the header.</summary>
    public RowReader Open(TextSource source)
    {
        var rows = Open(source, Delimiter, Quoted, FirstLine - 1);
        if (HasHeader)
        {
            rows.Read();
        }

        return rows;
    }

    private static RowReader Open(TextSource source, char delimiter, bool quoted, long skippedLines) =>
        delimiter == ' ' ? new AlignedRows(source, skippedLines) : new DelimitedRows(source, delimiter, quoted, skippedLines);

    [GeneratedRegex("(^|[,;|\t]) *\"", RegexOptions.Multiline)]
    private static partial Regex OpeningQuote();

    /// <summary>The first rows as one delimiter splits them.</summary>
    private sealed class Trial
    {
        private readonly string file;
        private readonly char delimiter;
        private readonly bool quoted;
        private readonly LogFormat format;
        private readonly HashSet<string> expected;
        private readonly bool byPosition;
        private readonly List<(long Line, string[] Cells)> rows = [];
        private readonly int usualWidth;
        private readonly int top;

        public Trial(TextSource source, char delimiter, bool quoted, LogFormat format, IReadOnlyCollection<string> expected)
        {
            (file, this.delimiter, this.quoted, this.format) = (source.Source.Name, delimiter, quoted, format);
            this.expected = [.. expected.Where(name => !Number.IsNumber(name)).Select(ColumnNames.Key)];
            byPosition = expected.Count > 0 && expected.All(ColumnNames.IsPositional);
            try
            {
                using var reader = Open(source, delimiter, quoted, format.SkipLines ?? 0);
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
                var share = (Agreeing() + 1.0) / (rows.Count - top);
                Rank = (Known(Top), Top.Length > 1 && (share > 0.5 || (Known(Top) != (0, 0) && usualWidth > 1)), share);
            }
        }

        public DataException? Failure { get; }

        public ((int Expected, int Conventional) Names, bool Splits, double Share) Rank { get; }

        private string[] Top => Uncommented(rows[top].Cells);

        private IEnumerable<string[]> Below => rows.Skip(top + 1).Select(row => row.Cells);

        public TextLayout Layout(DataException? anyFailure)
        {
            if (rows.Count == 0)
            {
                throw anyFailure ?? new DataException($"{file} is empty.");
            }

            Limits.CheckColumns(file, Top.Length);
            var hasHeader = format.HasHeader ?? IsHeader();
            var names = hasHeader ? Top : Array.ConvertAll(rows[top].Cells, _ => "");
            var isShifted = hasHeader && HasRowNumbers(names);
            names = isShifted ? ["", .. names] : names;
            var width = names.Length;
            while (width > 1 && names[width - 1] == "" && rows.Skip(top).All(row => row.Cells.ElementAtOrDefault(width - 1) is null or ""))
            {
                width--;
            }

            return new TextLayout(delimiter, quoted, names[..width], hasHeader, top, rows[top].Line) { IsShifted = isShifted };
        }

        // R's write.table numbers the rows, and puts no heading above the numbers.
        private bool HasRowNumbers(string[] header) =>
            Below.All(cells => cells.Length == header.Length + 1)
            && Below.Any(cells => cells[^1] != "")
            && Below.Skip(1).Any()
            && Below.Index().All(row => row.Item[0] == $"{row.Index + 1}");

        private int Agreeing() =>
            HasRowNumbers(Top) && Top.Length > 1
                ? Below.Count()
                : Below.Count(cells => cells.Length >= Top.Length && cells.Skip(Top.Length).All(cell => cell == ""));

        // NumPy writes its header as a comment.
        private string[] Uncommented(string[] cells) => cells switch
        {
            ["#", _, ..] when delimiter == ' ' => cells[1..],
            [['#', ' ', .. var name], .. var rest] => [name.Trim(), .. rest],
            _ => cells,
        };

        private (int Expected, int Conventional) Known(string[] cells) =>
            (Math.Min(2, cells.Count(cell => expected.Contains(ColumnNames.Key(cell)))), Math.Min(2, cells.Count(ColumnNames.IsConventional)));

        /// <summary>The row that names the columns best; failing that, the first that is no title.</summary>
        private int FindTop()
        {
            var named = rows
                .Select((row, index) => (Index: index, Cells: Uncommented(row.Cells)))
                .Where(row => format.HasHeader != false && !byPosition && Known(row.Cells) != (0, 0) && !row.Cells.Any(Number.IsNumber))
                .Where(row => IsFull(row.Cells) || row.Cells.Count(cell => cell != "") > 1)
                .ToList();
            return named.Count > 0
                ? named.MaxBy(row => (Known(row.Cells), row.Cells.Length == usualWidth)).Index
                : Math.Max(0, rows.FindIndex(row => !IsTitle(Uncommented(row.Cells))));
        }

        private bool IsFull(string[] cells) => 2 * cells.Count(cell => cell != "") > usualWidth || cells is ["", not ""];

        private bool IsTitle(string[] cells) =>
            (!IsFull(cells) || usualWidth - cells.Length is not (0 or 1)) && 2 * cells.Count(Number.IsNumber) <= cells.Count(cell => cell != "");

        private bool IsHeader()
        {
            var (cells, known) = (Top, Known(Top));
            if (!cells.Any(Number.IsNumber))
            {
                return known.Expected > 0 || !byPosition;
            }

            // pandas numbers the columns that have no names.
            var numbered = cells.SkipWhile(cell => cell == "").Index().All(cell => cell.Item == $"{cell.Index}");
            if (numbered && cells[0] == "")
            {
                return true;
            }

            var wordOverNumbers = Enumerable.Range(0, cells.Length).Any(column =>
                !Number.IsNumber(cells[column]) && !Cell.IsMissing(cells[column]) && Below.Any()
                && Below.All(row => column < row.Length && Number.IsNumber(row[column])));
            var isDoubtful = wordOverNumbers ? known == (0, 0) : numbered && cells.Length > 3;
            return isDoubtful
                ? throw new DataException($"{file}, line {rows[top].Line}: this could be a header or a row of data. Say which with --header or --no-header.")
                : wordOverNumbers;
        }
    }
}
