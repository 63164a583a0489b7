using ParquetSharp;

namespace Ktd.Functional.Cli;

/// <summary>A Parquet file's rows. A column is opened when a cell of it is first asked for.</summary>
internal sealed class ParquetRows : RowReader
{
    private readonly ParquetFile file;
    private readonly bool ownsFile;
    private readonly ParquetColumn?[] opened;
    private int? witness;
    private RowGroupReader? group;
    private int nextGroup;
    private long groupLength;
    private long row;

    public ParquetRows(ParquetFile file, bool ownsFile)
    {
        this.file = file;
        this.ownsFile = ownsFile;
        Width = file.Columns.Count;
        opened = new ParquetColumn?[Width];
    }

    /// <summary>The first column that was used nearly always shows that a row is not blank, so no other is decoded to tell.</summary>
    public override bool IsBlank => witness is { } column && !TryNumber(column, out _) && this[column].IsEmpty && base.IsBlank;

    public override ReadOnlySpan<char> this[int column]
    {
        get
        {
            try
            {
                return Cell.Trim(Column(column).Text(row));
            }
            catch (Exception failure)
            {
                throw Explain(failure, column);
            }
        }
    }

    public override bool TryNumber(int column, out double value)
    {
        try
        {
            return Column(column).TryNumber(row, out value);
        }
        catch (Exception failure)
        {
            throw Explain(failure, column);
        }
    }

    public override bool Read()
    {
        for (row++; row >= groupLength; row = 0)
        {
            CloseGroup();
            if (nextGroup >= file.RowGroupCount)
            {
                return false;
            }

            OpenGroup();
        }

        Line++;
        return Width > 0;
    }

    public override void Dispose()
    {
        CloseGroup();
        if (ownsFile)
        {
            file.Dispose();
        }
    }

    private ParquetColumn Column(int column) => opened[column] ??= OpenColumn(column);

    private ParquetColumn OpenColumn(int column)
    {
        witness ??= column;
        return ParquetColumn.Open(group!, file.Columns[column].Leaf);
    }

    private void OpenGroup()
    {
        try
        {
            group = file.OpenRowGroup(nextGroup++);
            groupLength = group.MetaData.NumRows;
        }
        catch (Exception failure)
        {
            throw file.Explain(failure);
        }
    }

    private void CloseGroup()
    {
        Array.ForEach(opened, column => column?.Dispose());
        Array.Clear(opened);
        group?.Dispose();
        group = null;
        groupLength = 0;
    }

    private DataException Explain(Exception failure, int column) =>
        file.Explain(failure, $" at row {Line}, column {column + 1} ({SafeText.Shorten(file.Columns[column].Name)})");
}
