namespace Ktd.Functional.Cli;

/// <summary>The rows of one part after another, with the cells in the order of the folder's columns.</summary>
internal sealed class FolderRows(List<Part> parts, string[] names) : RowReader
{
    private const int Absent = -1;
    private readonly int[] ownColumns = new int[names.Length];
    private RowReader? rows;
    private int index = -1;

    public override bool IsBlank => rows!.IsBlank;

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            var own = ownColumns[column];
            if (own == Absent)
            {
                return parts[index].Constants.TryGetValue(column, out var constant) ? constant : AbsentCell(column);
            }

            return own < rows!.Width ? rows[own] : [];
        }
    }

    public override bool TryNumber(int column, out double value)
    {
        value = 0;
        return ownColumns[column] != Absent && rows!.TryNumber(ownColumns[column], out value);
    }

    public override bool Read()
    {
        while (rows?.Read() != true)
        {
            rows?.Dispose();
            rows = null;
            if (index + 1 == parts.Count)
            {
                return false;
            }

            Open(parts[++index]);
        }

        Line = FolderTable.LineOf(index, rows.Line);
        Width = names.Length;
        var ownNames = parts[index].Table.Names;
        Fault = rows.Fault ?? (rows.Width == ownNames.Length || rows.IsBlank ? null : rows.Misfit(ownNames));
        return true;
    }

    public override void Dispose() => rows?.Dispose();

    private void Open(Part part)
    {
        rows = part.Table.Rows();
        for (var column = 0; column < ownColumns.Length; column++)
        {
            ownColumns[column] = part.Columns.GetValueOrDefault(column, Absent);
        }
    }

    // JSON may leave out a key whose value is empty. Elsewhere, reading an absent end flag as unset would be a guess.
    private string AbsentCell(int column) => parts[index].Table is JsonTable
        ? ""
        : throw new DataException(
            $"{parts[index].Table.File} lacks the column {SafeText.Quote(names[column])}, which other files in its folder have.");
}
