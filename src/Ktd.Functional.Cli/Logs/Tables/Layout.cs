namespace Ktd.Functional.Cli;

/// <summary>Where a table starts in delimited text or a sheet, and what its columns are called.</summary>
/// <param name="Headings">One for each column; empty where the file gives none.</param>
/// <param name="Titles">How many lines with text on them stand above the table.</param>
/// <param name="FirstLine">The line of the header, or of the first row if there is none.</param>
/// <param name="HasRowNumbers">Whether the rows have one more cell than the header: their number.</param>
internal sealed record Layout(string[] Headings, bool HasHeader, int Titles, long FirstLine, bool HasRowNumbers)
{
    /// <summary>The rows below the header.</summary>
    /// <param name="open">Opens the rows that follow a number of lines.</param>
    public RowReader Rows(Func<long, RowReader> open)
    {
        var rows = open(FirstLine - 1);
        if (HasHeader)
        {
            rows.Read();
        }

        return rows;
    }

    public IEnumerable<string> Assumptions(string file)
    {
        if (Titles > 0)
        {
            yield return $"{file}: the table starts on line {FirstLine}; the text above it is skipped (--skip-lines sets this).";
        }

        if (HasRowNumbers)
        {
            yield return $"{file}: each row has one more cell than the header. The first is taken for the row's number, as R writes it.";
        }
    }
}
