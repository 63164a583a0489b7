using Parquet;
using Parquet.Schema;

namespace Ktd.Functional.Cli;

/// <summary>Parquet, a row group at a time, and of that only the columns that are asked for. A struct's fields are columns; a list is one cell.</summary>
internal sealed class ParquetRows : RowReader
{
    private readonly string file;
    private readonly ParquetReader reader;
    private readonly List<(string Name, DataField Field)> leaves = [];
    private readonly ParquetColumn?[] loaded;
    private ParquetRowGroupReader? group;
    private int nextGroup;
    private int row;

    public ParquetRows(LogSource source)
    {
        file = source.Name;
        reader = Guard(() => ParquetReader.CreateAsync(source.Read(), leaveStreamOpen: false).GetAwaiter().GetResult());
        foreach (var field in Guard(() => reader.Schema.Fields))
        {
            AddLeaves(field, field.Name, depth: 1);
        }

        Limits.CheckColumns(file, leaves.Count);
        (Width, loaded) = (leaves.Count, new ParquetColumn?[leaves.Count]);
    }

    public IEnumerable<string> Names => leaves.Select(leaf => leaf.Name);

    public override ReadOnlySpan<char> this[int column] => Cell.Trim(Load(column).Text(row));

    public override bool TryNumber(int column, out double value) => Load(column).TryNumber(row, out value);

    public override bool Read()
    {
        for (row++; group is null || row >= group.RowCount; row = 0)
        {
            Unload();
            if (nextGroup == reader.RowGroupCount)
            {
                return false;
            }

            group = Guard(() => reader.OpenRowGroupReader(nextGroup++));
        }

        Line++;
        return Width > 0;
    }

    public override void Dispose()
    {
        Unload();
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void AddLeaves(Field field, string name, int depth)
    {
        switch (field)
        {
            case not null when depth > Limits.Nesting:
                throw new DataException($"{file}: column {SafeText.Quote(name)} is nested more than {Limits.Nesting} deep, the most that fits.");
            case DataField data:
                leaves.Add((name, data));
                break;
            case ListField list:
                AddLeaves(list.Item, name, depth + 1);
                break;
            case StructField parts:
                foreach (var part in parts.Fields)
                {
                    AddLeaves(part, $"{name}.{part.Name}", depth + 1);
                }

                break;
        }
    }

    private ParquetColumn Load(int column) => loaded[column] ??= Fetch(column);

    private ParquetColumn Fetch(int column)
    {
        var (name, field) = leaves[column];
        var count = Guard(() => group!.GetMetadata(field)!.MetaData!.NumValues);
        return count <= Limits.RowGroupValues
            ? Guard(() => ParquetColumn.Read(group!, field, (int)count))
            : throw new DataException(
                $"{file}: a row group holds {count:N0} values of {SafeText.Quote(name)}; {Limits.RowGroupValues:N0} fit. Write smaller row groups.");
    }

    private void Unload()
    {
        Array.Clear(loaded);
        group?.Dispose();
        group = null;
    }

    // The library has no one type for a damaged file.
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
        {
            throw new DataException(
                $"{file} is a Parquet file that is damaged, cut short or not supported: {failure.GetBaseException().Message}", failure);
        }
    }
}
