using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.Schema;

namespace Ktd.Functional.Cli;

/// <summary>A Parquet file, open in Arrow's reader. A struct's fields are columns, a list is one cell, and maps are left out.</summary>
internal sealed class ParquetFile : IDisposable
{
    private readonly Stream content;
    private readonly ParquetFileReader? reader;
    private int leavesSeen;

    public ParquetFile(LogSource source)
    {
        Name = source.Name;
        content = source.Read();
        try
        {
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();

            // Otherwise a column's whole row group is read into memory at once.
            properties.EnableBufferedStream();
            reader = new ParquetFileReader(content, properties, leaveOpen: true);
            var metadata = reader.FileMetaData;
            RowCount = metadata.NumRows;
            RowGroupCount = metadata.NumRowGroups;
            using var root = metadata.Schema.GroupNode;
            AddFields(root, prefix: "", depth: 1);
            Limits.CheckColumns(Name, Columns.Count);
        }
        catch (Exception failure)
        {
            Dispose();
            throw Explain(failure);
        }
    }

    public string Name { get; }

    public long RowCount { get; }

    public int RowGroupCount { get; }

    /// <summary>Each column's name, and its position among all the leaves of the schema.</summary>
    public List<(string Name, int Leaf)> Columns { get; } = [];

    public RowGroupReader OpenRowGroup(int index) => reader!.RowGroup(index);

    /// <summary>The message for whatever the library threw. It has no one type for a damaged file.</summary>
    public DataException Explain(Exception failure, string place = "") => failure.GetBaseException() switch
    {
        DataException explained => explained,
        DllNotFoundException or BadImageFormatException or EntryPointNotFoundException => new DataException(
            $"{Name} is a Parquet file, but Apache Arrow's native library does not load on this system " +
            $"({RuntimeInformation.RuntimeIdentifier}). Convert the file to CSV or JSON Lines.",
            failure),
        var cause when cause.Message.Contains("CRC checksum", StringComparison.Ordinal) =>
            new DataException($"{Name} is a Parquet file that is damaged{place}: a page's checksum fails.", failure),
        var cause => new DataException(
            $"{Name} is a Parquet file that is damaged, cut short or not supported{place}: {Plain(cause.Message)}", failure),
    };

    public void Dispose()
    {
        reader?.Dispose();
        content.Dispose();
    }

    // The library wraps each message in the mangled name of its C++ exception.
    private static string Plain(string message) => message.Split("(message: '") is [_, [.. var inner, '\'', ')']] ? inner : message;

    private static LogicalTypeEnum TypeOf(Node node)
    {
        using var type = node.LogicalType;
        return type.Type;
    }

    // The standard form of a list wraps its item in a repeated group. Older writers repeat the item itself, under these names.
    private static bool WrapsItem(GroupNode repeated) =>
        repeated.FieldCount == 1 && repeated.Name != "array" && !repeated.Name.EndsWith("_tuple", StringComparison.Ordinal);

    /// <param name="prefix">Null inside a map, whose leaves are only counted.</param>
    private void AddFields(GroupNode group, string? prefix, int depth)
    {
        for (var i = 0; i < group.FieldCount; i++)
        {
            using var field = group.Field(i);
            Add(field, prefix is null ? null : prefix + field.Name, depth);
        }
    }

    private void Add(Node node, string? name, int depth)
    {
        if (depth > Limits.Nesting)
        {
            throw new DataException(
                $"{Name}: column {SafeText.Quote(name ?? node.Name)} is nested more than {Limits.Nesting} deep, the most that fits.");
        }

        if (node is not GroupNode group)
        {
            if (name is not null)
            {
                Columns.Add((name, leavesSeen));
            }

            leavesSeen++;
        }
        else if (TypeOf(group) == LogicalTypeEnum.List && group.FieldCount == 1)
        {
            using var repeated = group.Field(0);
            using var item = repeated is GroupNode wrapper && WrapsItem(wrapper) ? wrapper.Field(0) : null;
            Add(item ?? repeated, name, depth + 1);
        }
        else
        {
            AddFields(group, name is null || TypeOf(group) == LogicalTypeEnum.Map ? null : $"{name}.", depth + 1);
        }
    }
}
