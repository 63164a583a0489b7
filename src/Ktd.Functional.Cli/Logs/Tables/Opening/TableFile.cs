namespace Ktd.Functional.Cli;

/// <summary>Opens one file as the format that its content shows.</summary>
internal static class TableFile
{
    public static Table Open(string path, Stream standardInput, LogFormat format, HeaderHints hints)
    {
        var source = LogSource.Open(path, standardInput);
        try
        {
            var head = source.Head();
            if (ParquetTable.Starts(head) || SheetTable.Starts(head))
            {
                source = source.Unpacked();
                return ParquetTable.Starts(head) ? ParquetTable.Open(source, format) : SheetTable.Open(source, format, hints);
            }

            var text = new TextSource(source, format.Encoding);
            return JsonTable.TryOpen(text, format) ?? (Table)DelimitedTable.Open(text, format, hints);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }
}
