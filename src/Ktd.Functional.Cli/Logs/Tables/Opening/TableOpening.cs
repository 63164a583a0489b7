namespace Ktd.Functional.Cli;

/// <summary>The way in to every format. It is apart from <see cref="Table"/>, which knows none of them.</summary>
internal static class TableOpening
{
    extension(Table)
    {
        /// <param name="path">A file, a folder of part files, or - for standard input.</param>
        public static Table Open(string path, Stream standardInput, LogFormat format, HeaderHints hints) =>
            FolderTable.TryOpen(path, format, hints) ?? TableFile.Open(path, standardInput, format, hints);
    }
}
