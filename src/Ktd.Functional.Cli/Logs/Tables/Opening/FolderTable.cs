namespace Ktd.Functional.Cli;

/// <summary>A folder of part files as one table. Its partitions, such as plan=basic, are columns too.</summary>
internal sealed class FolderTable : Table
{
    // A row's line has the part's number above these bits, and its line in the part within them.
    private const int LineBits = 40;
    private readonly List<Part> parts;
    private readonly List<string> others;

    private FolderTable(string path, List<Part> parts, IEnumerable<string> headings, List<string> others)
        : base(new FolderSource(path, parts.Select(part => part.Table.Source)), parts[0].Table.Format, headings)
    {
        this.parts = parts;
        this.others = others;
    }

    public override bool HasHeader => parts[0].Table.HasHeader;

    public override bool IsDelimited => parts[0].Table.IsDelimited;

    public override bool HasSemicolons => parts[0].Table.HasSemicolons;

    public override bool GuessedEncoding => parts[0].Table.GuessedEncoding;

    public override int SampleLength => ReadFirst(part => Enumerable.Repeat("", part.Table.SampleLength)).Length;

    public override IEnumerable<string> Assumptions
    {
        get
        {
            if (parts.Count > 1)
            {
                yield return $"{File}: its {parts.Count:N0} files are read as one table, in the order of their names.";
            }

            if (others.Count > 0)
            {
                var names = SafeText.List(others.Select(other => Path.GetFileName(other)));
                yield return $"{File}: left out, since their names are not those of logs: {names}.";
            }

            foreach (var assumption in parts.SelectMany(part => part.Table.Assumptions))
            {
                yield return assumption;
            }
        }
    }

    /// <summary>Null unless the path is a folder, or a file in a partition whose column is asked for.</summary>
    public static FolderTable? TryOpen(string path, LogFormat format, HeaderHints hints)
    {
        var isFolder = PartFiles.IsFolder(path);
        var named = Partition.In(isFolder ? path : Path.GetDirectoryName(path)).FindAll(partition => hints.Expects(partition.Column));
        if (!isFolder && named.Count == 0)
        {
            return null;
        }

        var files = isFolder ? PartFiles.In(path) : new PartFiles([path], []);
        var names = new OrderedDictionary<(string Name, int Repeat), int>();
        var parts = new List<Part>();
        try
        {
            foreach (var file in files.Parts.Where(file => !isFolder || !LogPaths.IsEmptyPart(file)))
            {
                var inner = isFolder ? Partition.In(Path.GetDirectoryName(file[path.Length..])) : [];
                parts.Add(new Part(TableFile.Open(file, Stream.Null, format, hints), [.. named, .. inner], names));
                RequireOneFormat(path, parts[0].Table, parts[^1].Table);
            }

            if (parts.Count == 0)
            {
                throw new DataException($"{path} is a folder with no rows in files such as *.parquet, *.csv or *.jsonl.");
            }

            Limits.CheckColumns(path, names.Count);
            var first = parts[0].Table.Headings;
            var headings = names.Keys.Select((name, column) => column < first.Length ? first[column] : name.Name);
            return new FolderTable(path, parts, headings, files.Others);
        }
        catch
        {
            parts.ForEach(part => part.Table.Dispose());
            throw;
        }
    }

    public static long LineOf(int part, long line) => ((long)part << LineBits) | line;

    public static int PartOf(long line) => (int)(line >> LineBits);

    public override RowReader Rows() => new FolderRows(parts, Names);

    public override string Place(long line) => parts[PartOf(line)].Table.Place(line & ((1L << LineBits) - 1));

    public override void Dispose()
    {
        parts.ForEach(part => part.Table.Dispose());
        base.Dispose();
    }

    protected override string[] ReadFirstCells(int column) => ReadFirst(part => part.FirstCells(column));

    private static void RequireOneFormat(string folder, Table first, Table other)
    {
        if (first.GetType() != other.GetType())
        {
            throw new DataException(
                $"{folder} holds files of different formats, such as {first.File} and {other.File}. Name the files to read instead.");
        }
    }

    private string[] ReadFirst(Func<Part, IEnumerable<string>> cellsOf) => [.. parts.SelectMany(cellsOf).Take(Limits.SampleRows)];
}
